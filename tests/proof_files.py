"""Written proofs, and the programs that compile them."""

import os
import shutil
import subprocess

import pytest

from cpc_mp import solve, write_certificate

COMPILERS = {
    ".v": ["coqc"],
    ".lean": ["lean"],
    ".tex": ["pdflatex", "-halt-on-error", "-no-shell-escape"],
}


def text_of(model, suffix, folder, certificate=None):
    write_certificate(model, certificate or solve(model).certificate, folder / f"proof{suffix}")
    return (folder / f"proof{suffix}").read_text("utf-8")


def compiles(text, suffix, folder):
    command = COMPILERS[suffix]
    if not shutil.which(command[0]):
        if os.environ.get("CI") and suffix != ".lean":
            pytest.fail(f"{command[0]} is missing")
        pytest.skip(f"needs {command[0]}")
    (folder / f"compiled{suffix}").write_text(text, "utf-8")
    done = subprocess.run([*command, f"compiled{suffix}"], cwd=folder, capture_output=True)
    return done.returncode == 0 and b"sorry" not in done.stdout
