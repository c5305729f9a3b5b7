"""The paper's best algorithms beside two that are used in practice, on files of real models.

python benchmarks/practice.py FOLDER_OR_FILE...

All six iterate on one scaled standard form, in the same arithmetic, and stop by the same test: the
relative errors in Ax = b, in g(u) >= 0 and in c'x = b'u are all at most the accuracy.
"""

import argparse
import os
import statistics
from collections import Counter
from pathlib import Path
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from gmpy2 import mpq

from cpc_mp import TooFewDigits, read
from cpc_mp.core.clock import OutOfTime, time_limit
from cpc_mp.exact.program import Program
from cpc_mp.interior.algorithms import Method
from cpc_mp.interior.backends import BACKENDS, make_backend
from cpc_mp.interior.backends.protocol import largest
from cpc_mp.interior.cone.start import ExtendedProblem
from cpc_mp.interior.mehrotra import mehrotra, mehrotra_start
from cpc_mp.interior.rounded import RoundedProblem, advance, computing
from cpc_mp.interior.scaling import Scaling, least_squares
from cpc_mp.interior.standard_form import StandardForm

ALGORITHMS = ("D4", "D8", "Dinf", "E", "mty", "mehrotra")
SOLVED = "solved"


class Outcome(NamedTuple):
    ending: str
    iterations: int
    factorisations: int


def error(original, point):
    """Of an iterate that is cut back to the original's size. The iterate's own g is not trusted."""
    x, u, dot = point.x[: original.n], point.u[: original.m], original.backend.dot
    objective = dot(original.c, x)
    return max(
        largest(original.A @ x - original.b) / (1 + largest(original.b)),
        -original.g(u).min() / (1 + largest(original.c)),
        abs(objective - dot(original.b, u)) / (1 + abs(objective)),
    )


def outcome(name, data, options):
    """Every factorisation counts, also those of Mehrotra's start and of centring steps."""
    backend, extended = make_backend(options.backend, options.dps), None
    if name != "mehrotra":
        extended = ExtendedProblem(data, options.d, options.d**2)
    factorisations, k = [], 0
    try:
        with time_limit(options.time_limit), computing(backend):
            original = RoundedProblem(data, backend)
            problem = RoundedProblem(extended.data if extended else data, backend)
            problem.on_factor = lambda: factorisations.append(1)
            algorithm = Method.named(name).algorithm(problem.n) if extended else mehrotra
            start = extended.central_start(backend) if extended else mehrotra_start(problem)
            for point in advance(algorithm, problem, start):
                k, is_solved = point.k, error(original, point) <= options.accuracy
                if is_solved or k == options.max_iterations:
                    ending = SOLVED if is_solved else "iteration limit"
                    break
    except TooFewDigits:
        ending = "broke down"
    except OutOfTime:
        ending = "time limit"
    return Outcome(ending, k, len(factorisations))


def summary(results):
    """A Markdown table. The counts are medians over the models that all six solved."""
    common = [row for row in results if all(cell.ending == SOLVED for cell in row.values())]
    print(f"\n{len(results)} models, of which all six solved {len(common)}\n")
    print("| | Solved | Failures | Iterations | Factorisations | Against `mehrotra` |")
    print("| --- | ---: | --- | ---: | ---: | ---: |")
    for name in ALGORITHMS if common else ():
        endings = Counter(row[name].ending for row in results)
        solved = endings.pop(SOLVED)
        failures = ", ".join(f"{count} {ending}" for ending, count in sorted(endings.items()))
        iterations = statistics.median(row[name].iterations for row in common)
        factorisations = statistics.median(row[name].factorisations for row in common)
        ratios = [row[name].factorisations / row["mehrotra"].factorisations for row in common]
        against = f"{statistics.median(ratios):.1f} ({min(ratios):.1f} to {max(ratios):.1f})"
        print(
            f"| {name} | {solved} | {failures} | {iterations:g} | {factorisations:g} | {against} |"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="models, or folders of MPS files")
    parser.add_argument("--rows", type=int, default=500, help="skip models with more")
    parser.add_argument("--d", type=mpq, default=mpq(10**6))
    parser.add_argument("--accuracy", type=float, default=1e-6)
    parser.add_argument("--backend", choices=BACKENDS, default="float64")
    parser.add_argument("--dps", type=int, default=38, help="unless the back end is float64")
    parser.add_argument("--max-iterations", type=int, default=500)
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each run")
    options, results = parser.parse_args(), []
    print(f"{'iterations (factorisations)':28}", *(f"{name:>22}" for name in ALGORITHMS))
    for path in options.paths:
        for file in sorted(path.glob("*.mps*")) if path.is_dir() else [path]:
            if len((model := read(file)).rows) > options.rows:
                continue
            data = StandardForm(Scaling(Program.of(model), least_squares).scaled).data
            results.append({name: outcome(name, data, options) for name in ALGORITHMS})
            cells = (
                f"{k} ({factorisations})" if ending == SOLVED else f"{ending} at {k}"
                for ending, k, factorisations in results[-1].values()
            )
            print(f"{file.name:28}", *(f"{cell:>22}" for cell in cells), flush=True)
    summary(results)


if __name__ == "__main__":
    main()
