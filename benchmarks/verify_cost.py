"""What verifying the headline run costs beside solving it. The target is at most 4 times."""

import argparse
import sys
import time
from operator import truediv
from statistics import median

import cpc_mp

TARGET = 4


def timed(function, model, dps):
    """The answer, and the CPU seconds that it took."""
    started = time.process_time()
    answer = function(model, dps=dps)
    return answer, time.process_time() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--m", type=int, default=18, help="the size of problem 5")
    parser.add_argument("--dps", type=int, default=200)
    parser.add_argument("--repeats", type=int, default=5, help="pairs of runs; the median counts")
    arguments = parser.parse_args()

    cpc_mp.verify(cpc_mp.problem1())  # so that neither side pays for the imports
    model, solving, verifying = cpc_mp.problem5(arguments.m), [], []
    for _ in range(arguments.repeats):
        result, seconds = timed(cpc_mp.solve, model, arguments.dps)
        solving.append(seconds)
        report, seconds = timed(cpc_mp.verify, model, arguments.dps)
        verifying.append(seconds)
        if not (result.status == "optimal" and report.ok and report["step"].holds):
            sys.exit(f"solve: {result.message}; verify: {report.message}")
    ratio = median(map(truediv, verifying, solving))  # so that a slow minute falls on both
    print(f"problem 5, m = {arguments.m}, D4, {arguments.dps} digits")
    print(f"solve   {median(solving):6.2f} s CPU, {result.iterations} iterations")
    print(f"verify  {median(verifying):6.2f} s CPU, {report.iterations} iterations")
    print(f"ratio   {ratio:6.2f} (target: at most {TARGET})")
    sys.exit(ratio > TARGET)


if __name__ == "__main__":
    main()
