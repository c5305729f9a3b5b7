"""Run a grid of problems, algorithms, theta and digits, and tabulate the runs.

--algorithm, --theta, --dps and --m take lists, separated by commas. Limits apply to each run.
The exit status is 1 if a run has no answer or fails verification.
"""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, NO_ANSWER
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.cli.run_options import (
    add_run_options,
    add_start_and_limits,
    algorithm_of,
    run_options,
    start_and_limits,
)
from cpc_mp.cli.study import add_study_options, checkpoint_path, finished_study, listed
from cpc_mp.core.rationals import exact
from cpc_mp.model.model import Model
from cpc_mp.model.problems import SIZED_PROBLEMS
from cpc_mp.theory.studies.sheet import Sheet

if TYPE_CHECKING:
    from cpc_mp.theory.studies.runner import Runner

EXAMPLE = "cpc-mp compare problem2 --algorithm B,C4,D4 --theta 0.5,0.9 --csv runs.csv"


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser, nargs="+")
    add_run_options(parser)
    add_start_and_limits(parser)
    add = parser.add_argument
    add("--no-exact", action="store_true", help="stop each run at the gap, without a proof")
    add("--times", action="store_true", help="add each run's seconds to the table and the CSV")
    add("--bounds", action="store_true", help="add the proved bounds, and plot against n")
    add("--plot", metavar="FILE", help="draw the iteration counts, as .png, .svg or .pdf")
    add_study_options(parser)


def run(arguments: Namespace) -> int:
    from cpc_mp.display.figures import plot_format, write_figure
    from cpc_mp.theory.studies.study import Study, grid, sheet_of

    if arguments.plot is not None:
        plot_format(arguments.plot)
    outputs = {"table": arguments.csv, "plot": arguments.plot}
    require_outputs(arguments, outputs | {"checkpoint": checkpoint_path(arguments)})
    options = run_options(arguments, without=("algorithm",))
    options |= start_and_limits(arguments) | {"exact": not arguments.no_exact}
    names = dict.fromkeys(listed(arguments.algorithm, "algorithm"))
    options["algorithm"] = list(map(algorithm_of, names)) or None
    for name in ("theta", "dps"):
        options[name] = listed(options[name], name) or None
    cells = grid(_problems(arguments), options, arguments.verify)

    def sheet(runner: "Runner", format: str) -> Sheet:
        return sheet_of(runner.rows, format, arguments.times, arguments.bounds)

    with finished_study(arguments, cells, sheet) as runner:
        study = Study(runner.rows)
        if arguments.plot is not None:
            write_figure(study.plot(bounds=arguments.bounds), arguments.plot)
    return ANSWERED if study.ok else NO_ANSWER


def _problems(arguments: Namespace) -> dict[str, Model]:
    sizes = listed(arguments.m, "m")
    shared.refuse_unused_parameters(arguments, arguments.problem)
    problems = {}
    for name in dict.fromkeys(arguments.problem):
        if name not in SIZED_PROBLEMS or not sizes:
            problems[name] = shared.load_problem(arguments, name)
            continue
        for m in sizes:
            model = shared.load_problem(Namespace(m=m, t=arguments.t), name)
            problems[f"{name} m={exact(m, '--m')}"] = model
    return problems
