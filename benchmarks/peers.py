"""Time cpc_mp beside QSopt_ex, sympy and HiGHS, each as a whole process, and compare the answers.

python benchmarks/peers.py                 the hard families of families.py
python benchmarks/peers.py FOLDER...       every MPS and LP file there

A folder may hold an expected.tsv, with the columns file, status and objective. QSopt_ex is
`esolver` on the PATH (Debian: qsopt-ex).
"""

import argparse
import bz2
import csv
import gzip
import re
import shutil
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import families
from process import run, solve_command

from cpc_mp import write

_MODEL_FILE = re.compile(r".*\.(mps|lp)(\.gz|\.bz2)?")


class Outcome(NamedTuple):
    seconds: float
    megabytes: float
    status: str
    objective: Fraction | None = None

    @property
    def is_answer(self):
        return self.status in ("optimal", "infeasible", "unbounded")


def outcome(finished, status, objective):
    if finished.output is None:
        return Outcome(*finished[:2], "timeout")
    return Outcome(*finished[:2], status, Fraction(objective) if status == "optimal" else None)


def cpc_mp(path, limit):
    finished = run([*solve_command(path), "--json"], limit)
    answer = dict(re.findall(r'^ "(status|objective)": "(.*)"', finished.output or "", re.M))
    return outcome(finished, answer.get("status", "failed"), answer.get("objective"))


def qsopt_ex(path, limit):
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "out.sol")
        if unpack := {".gz": gzip.decompress, ".bz2": bz2.decompress}.get(path.suffix):
            data, path = unpack(path.read_bytes()), Path(folder, path.stem)
            path.write_bytes(data)
        as_lp = ["-L"] * (".lp" in path.suffixes)
        finished = run(["esolver", *as_lp, "-O", str(solution), str(path)], limit)
        solution.touch()
        with solution.open() as file:
            text = file.read(2**20)
    status, value = re.match(r"status = (\w+)", text), re.search(r"Value = (\S+)", text)
    return outcome(finished, status[1].lower() if status else "failed", value and value[1])


def python_peer(name, path, limit):
    script = Path(__file__).with_name("python_peer.py")
    finished = run([sys.executable, str(script), name, str(path)], limit)
    status, objective, *_ = [*(finished.output or "failed").split(), None]
    return outcome(finished, status, objective)


def judge(theirs, status, objective):
    """How an outcome compares with the reference answer."""
    if theirs.status != status or not theirs.is_answer:
        return theirs.status.upper() if theirs.is_answer else theirs.status
    if theirs.objective == objective:
        return "same"
    return f"off {float(abs(theirs.objective - objective) / (abs(objective) or 1)):.0e}"


def expected_answers(folder):
    if not (folder / "expected.tsv").exists():
        return {}
    with (folder / "expected.tsv").open() as file:
        return {
            row["file"]: (
                row["status"],
                Fraction(row["objective"]) if row["status"] == "optimal" else None,
            )
            for row in csv.DictReader(file, delimiter="\t")
        }


def benchmark(folder, arguments):
    solvers = {"cpc_mp": lambda path: cpc_mp(path, arguments.limit)}
    if shutil.which("esolver"):
        solvers["QSopt_ex"] = lambda path: qsopt_ex(path, arguments.limit)
    if arguments.sympy_limit:
        solvers["sympy"] = lambda path: python_peer("sympy", path, arguments.sympy_limit)
    solvers["HiGHS"] = lambda path: python_peer("highs", path, arguments.limit)
    expected, results, right = expected_answers(folder), {}, 0
    print(f"\n{'model':22}{'MB':>6}" + "".join(f"{name:>9}{'':12}" for name in solvers))
    for path in sorted(p for p in folder.iterdir() if _MODEL_FILE.fullmatch(p.name)):
        row = results[path.name] = {name: solver(path) for name, solver in solvers.items()}
        ours = row["cpc_mp"]
        reference = expected.get(path.name, (ours.status, ours.objective))
        right += judge(ours, *reference) == "same"
        cells = (f"{o.seconds:9.2f} {judge(o, *reference):11}" for o in row.values())
        print(f"{path.name:22}{ours.megabytes:6.0f}{''.join(cells)}", flush=True)
    print(f"proved{' and as expected' * bool(expected)}: {right} of {len(results)}")
    pairs = {
        name: (row["cpc_mp"], row["QSopt_ex"])
        for name, row in results.items()
        if "QSopt_ex" in row and row["QSopt_ex"].status != "failed"
    }
    if pairs:
        summarise(pairs)
    return right == len(results)


def summarise(pairs):
    """A run that did not finish counts as the time limit."""
    ours, theirs = (geometric_mean(p[k].seconds + 1 for p in pairs.values()) - 1 for k in (0, 1))
    print(f"on the {len(pairs)} models that QSopt_ex reads:")
    print(f"geometric mean shifted by 1 s: {ours:.2f} s against {theirs:.2f} s for QSopt_ex")
    ratios = {name: q.seconds / c.seconds for name, (c, q) in pairs.items() if q.seconds > 1}
    if ratios:
        worst = min(ratios, key=ratios.get)
        print(
            f"on the {len(ratios)} where QSopt_ex needs over 1 s, it takes "
            f"{geometric_mean(ratios.values()):.1f} times as long; {ratios[worst]:.1f} on {worst}"
        )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folders", metavar="FOLDER", nargs="*", type=Path)
    parser.add_argument("--limit", type=float, default=120, help="seconds for one solve")
    parser.add_argument("--sympy-limit", type=float, default=10, help="the same for sympy; 0 skips")
    arguments = parser.parse_args()
    sys.set_int_max_str_digits(0)
    if not shutil.which("esolver"):
        print("esolver is not on the PATH, so QSopt_ex is left out")
    with tempfile.TemporaryDirectory() as own:
        for name in () if arguments.folders else families.HARD:
            write(families.build(name), Path(own, f"{name}.mps"))
        passed = [benchmark(folder, arguments) for folder in arguments.folders or [Path(own)]]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
