"""Refuses, before any work, an output that would destroy something."""

import os
import re
from argparse import Namespace
from collections.abc import Mapping

from cpc_mp.core.errors import InputError
from cpc_mp.core.files import is_stream, require_apart
from cpc_mp.model.problems import FIXED_PROBLEMS, SIZED_PROBLEMS

_HEAD = 2**14  # bytes
_PLOT = r"(?s:.)*?Matplotlib\ v | %PDF-1.4\n%\W+\n1\ 0\ obj\n<<\ /Type\ /Catalog\ /Pages\ 2"
_OPENINGS = {  # of each kind of output, as any release has written it
    "proof": r"""
          \s*\{\s*"format":\s*"cpc_mp\ certificate"
        | (A\ proof.*\n=+|\#\ A\ proof.*)\n\n(Claim\.|(\#\#\ )?For\ |The\ model\ is\ not)
        | %\ This\ file\ compiles\ alone,\ and\ can | (\(\*|--)\ A\ theorem\ about\ the\ model
        | \#\ A\ proof\ that\ checks\ itself: | (%.*\n)*VER\ 1\.0\n""",
    "basis": r"HiGHS_basis_file | (\*.*\n)*NAME.*\n(\ (XU|XL|UL|LL)\ |ENDATA)",
    "trace": r"iteration,mu,gap,lambda,",
    "solution": r"name,kind,value,float,dual,",
    "table": r"problem,algorithm,theta, | algorithm,column,",
    "conflict": r"""([*\\].*\n)*(\\Problem\ name:|NAME|[*\\]\ cpc_mp:\ (model|more))
        .*[-_\ "]conflict("|\s|$)""",
    "plot": _PLOT,
    "lesson": rf"{_PLOT} | \s*<!DOCTYPE\ html>(?s:.)*?:\ along\ the\ central\ path</title>",
}


def require_outputs(
    arguments: Namespace, outputs: Mapping[str, str | None], *inputs: str | None
) -> None:
    """`outputs` go by kind. The command's models and rules are inputs, beside those given."""
    problems = getattr(arguments, "problem", [])
    files = [
        name
        for name in ([problems] if isinstance(problems, str) else problems)
        if name not in FIXED_PROBLEMS and name not in SIZED_PROBLEMS
    ]
    for option in ("algorithm", "others"):
        named = getattr(arguments, option, None) or ""
        files += [rule.strip().rpartition(":")[0] for rule in (named, *re.split("[, ]", named))]
    require_apart(outputs.values(), [*files, *inputs])
    for kind, path in outputs.items():
        if path and kind in _OPENINGS and not is_stream(path) and not _may_replace(path, kind):
            raise InputError(
                f"cannot write {path}: it holds something other than an earlier {kind}; "
                "remove it, or name another file"
            )


def _may_replace(path: str, kind: str) -> bool:
    if not (os.path.isfile(path) and os.path.getsize(path)):
        return True
    from xopen import xopen

    try:
        with xopen(path, "rb", threads=0) as file:
            head = file.read(_HEAD).decode(errors="replace").replace("\r", "").lstrip("\ufeff")
    except Exception:  # each library beneath has an error of its own
        return False
    return bool(re.match(_OPENINGS[kind], head, re.VERBOSE))
