"""Time D4 in the back end `mixed` beside SDPB, each as a whole process on one core.

python benchmarks/sdpb.py packing-50 packing-100 FILE...

Both work with --dps digits, to a gap of 10^(-dps/2). D4 starts from d = 4^L, and goes on to the
exact proof. SDPB is `sdpb` on the PATH (Debian: sdpb), and is given the dual of the standard form.
"""

import argparse
import re
import sys
import tempfile
from fractions import Fraction
from math import comb, pi, tan
from pathlib import Path
from statistics import geometric_mean
from xml.etree.ElementTree import Element, ElementTree, SubElement

import families
from process import run, solve_command

from cpc_mp import read
from cpc_mp.exact.program import Program
from cpc_mp.interior.backends.protocol import bits_for
from cpc_mp.interior.standard_form import StandardForm


def semidefinite_program(objective, blocks, digits):
    """max objective'(1, u), with each block's p_0(x) + sum of u_i p_i(x) >= 0 for all x >= 0."""

    def add(parent, path, *values, tag="elt"):
        for part in path.split("/"):
            parent = SubElement(parent, part)
        for value in values:
            SubElement(parent, tag).text = decimal(value, digits)
        return parent

    root = Element("sdp")
    add(root, "objective", *objective)
    matrices = add(root, "polynomialVectorMatrices")
    for polynomials in blocks:
        block, count = add(matrices, "polynomialVectorMatrix"), max(map(len, polynomials))
        add(block, "rows").text = add(block, "cols").text = "1"
        vector = add(block, "elements/polynomialVector")
        for p in polynomials:
            add(vector, "polynomial", *p, tag="coeff")
        # Chebyshev's points and Bernstein's basis, for x / (1 + x) from 0 to 1.
        xs = [Fraction(tan(pi * (k + 0.5) / (2 * count)) ** 2) for k in range(count)]
        add(block, "samplePoints", *xs)
        add(block, "sampleScalings", *((1 + x) ** (1 - count) for x in xs))
        basis, half = add(block, "bilinearBasis"), (count - 1) // 2
        for k in range(half + 1):
            add(basis, "polynomial", *[0] * k, comb(half, k), tag="coeff")
    return ElementTree(root)


def decimal(value, digits):
    return str(value) if value == int(value) else f"{int(value * 10**digits)}e-{digits}"


def dual_of(path):
    """max b'u, with each c_j - a_j'u >= 0 as a block of constant polynomials."""
    data = StandardForm(Program.of(read(path))).data
    pairs, rows = zip(data.c, data.columns, strict=True), range(len(data.b))
    return [0, *data.b], [[[cost], *([-a.get(i, 0)] for i in rows)] for cost, a in pairs]


def sdpb(program, dps, digits, limit, folder):
    """Its run to a gap of 10^-digits, or None if that ends without an optimum."""
    semidefinite_program(*program, 2 * dps).write(folder / "program.xml")
    settings = dict.fromkeys(("dualityGap", "primalError", "dualError"), f"1e-{digits}")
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
    return None if is_lost else finished


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("models", metavar="FILE_OR_FAMILY", nargs="+")
    parser.add_argument("--dps", type=int, default=200)
    parser.add_argument("--limit", type=float, default=120, help="seconds for one solve")
    parser.add_argument("--alone", action="store_true", help="leave SDPB out")
    arguments, ratios = parser.parse_args(), []
    dps = arguments.dps
    print(f"{'model':22}{'iterations':>11}{'seconds':>9}{'SDPB':>9}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.models:
            path = Path(name).resolve()
            if not path.exists():
                path = Path(scratch, f"{name}.mps")
                run([sys.executable, families.__file__, path])
            flags = "--algorithm", "D4", "--backend", "mixed", "--dps", str(dps)
            ours = run([*solve_command(path), *flags], arguments.limit)
            found = re.search(
                r"status +optimal .proved.*?([\d,]+) iterations", ours.output or "", re.S
            )
            line = f"{path.name:22}{found[1] if found else 'FAILED':>11}"
            line += f"{ours.seconds:9.2f}"
            if arguments.alone:  # else a child's peak would count this process's XML
                line += f"{ours.megabytes:6.0f} MB"
            elif theirs := sdpb(dual_of(path), dps, dps // 2, arguments.limit, Path(scratch)):
                ratios.append(ours.seconds / theirs.seconds)
                line += f"{theirs.seconds:9.2f}{ratios[-1]:7.2f}"
            print(line, flush=True)
    if ratios:
        print(f"geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}; ", end="")
        print("a run that met the limit counts as the limit")


if __name__ == "__main__":
    main()
