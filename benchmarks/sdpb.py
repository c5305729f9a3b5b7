"""Time D4 in the back end `mixed` beside SDPB, each as a whole process on one core.

python benchmarks/sdpb.py packing-50 packing-100 FILE...

Both work with --dps digits, to a gap of 10^(-dps/2). D4 starts from d = 4^L, and goes on to the
exact proof. SDPB is `sdpb` on the PATH (Debian: sdpb), and is given the dual of the standard form.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from xml.etree.ElementTree import Element, ElementTree, SubElement

import families
from process import run, solve_command

from cpc_mp import read
from cpc_mp.exact.program import Program
from cpc_mp.interior.backends.protocol import bits_for
from cpc_mp.interior.standard_form import StandardForm


def semidefinite_program(data, digits):
    """max b'u, with each c_j - a_j'u >= 0 as a 1 x 1 matrix of constant polynomials."""

    def add(parent, path, value=None):
        for tag in path.split("/"):
            parent = SubElement(parent, tag)
        if value is not None:
            parent.text = decimal(value, digits)
        return parent

    root = Element("sdp")
    objective, blocks = add(root, "objective"), add(root, "polynomialVectorMatrices")
    for value in [0, *data.b]:
        add(objective, "elt", value)
    for cost, column in zip(data.c, data.columns, strict=True):
        block = add(blocks, "polynomialVectorMatrix")
        add(block, "rows", 1)
        add(block, "cols", 1)
        vector = add(block, "elements/polynomialVector")
        for value in [cost, *(-column.get(i, 0) for i in range(len(data.b)))]:
            add(vector, "polynomial/coeff", value)
        for path in ("samplePoints/elt", "sampleScalings/elt", "bilinearBasis/polynomial/coeff"):
            add(block, path, 1)
    return ElementTree(root)


def decimal(value, digits):
    return str(value) if value == int(value) else f"{int(value * 10**digits)}e-{digits}"


def sdpb(path, dps, limit, folder):
    """Its seconds, or None if it ends without an optimum."""
    data = StandardForm(Program.of(read(path))).data
    semidefinite_program(data, 2 * dps).write(folder / "program.xml")
    settings = dict.fromkeys(("dualityGap", "primalError", "dualError"), f"1e-{dps // 2}")
    settings = {f"{name}Threshold": value for name, value in settings.items()}
    # Its defaults for the last four suit its own field, and are slower or fail here.
    settings |= {
        "precision": bits_for(dps),
        "maxThreads": 1,
        "stepLengthReduction": 0.9,
        "initialMatrixScalePrimal": 1e6,
        "initialMatrixScaleDual": 1e6,
        "choleskyStabilizeThreshold": f"1e-{2 * dps}",
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    finished = run(["sdpb", "-s", "program.xml", "--noFinalCheckpoint", *flags], limit, folder)
    is_lost = finished.output is not None and "primal-dual optimal" not in finished.output
    return None if is_lost else finished.seconds


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("models", metavar="FILE_OR_FAMILY", nargs="+")
    parser.add_argument("--dps", type=int, default=200)
    parser.add_argument("--limit", type=float, default=120, help="seconds for one solve")
    parser.add_argument("--alone", action="store_true", help="leave SDPB out")
    arguments, ratios = parser.parse_args(), []
    print(f"{'model':22}{'iterations':>11}{'MB':>6}{'seconds':>9}{'SDPB':>9}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.models:
            path = Path(name).resolve()
            if not path.exists():
                path = Path(scratch, f"{name}.mps")
                run([sys.executable, families.__file__, path])
            flags = "--algorithm", "D4", "--backend", "mixed", "--dps", str(arguments.dps)
            ours = run([*solve_command(path), *flags], arguments.limit)
            found = re.search(
                r"status +optimal .proved.*?([\d,]+) iterations", ours.output or "", re.S
            )
            line = f"{path.name:22}{found[1] if found else 'FAILED':>11}"
            line += f"{ours.megabytes:6.0f}{ours.seconds:9.2f}"
            if not arguments.alone:
                theirs = sdpb(path, arguments.dps, arguments.limit, Path(scratch))
                line += f"{theirs:9.2f}{ours.seconds / theirs:7.2f}" if theirs else "   failed"
                ratios += [ours.seconds / theirs] if theirs else []
            print(line, flush=True)
    if ratios:
        print(f"geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}; ", end="")
        print("a run that met the limit counts as the limit")


if __name__ == "__main__":
    main()
