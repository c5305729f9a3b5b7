"""Recompute the paper's table of iteration counts, beside the published ones.

Every entry is a real run. The exit status is 1 if a run fails, or if its count is further than
max(4, 1%) from the paper's.
"""

from argparse import ArgumentParser, Namespace

from cpc_mp.cli.output import ANSWERED, NO_ANSWER
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.cli.study import add_study_options, checkpoint_path, finished_study, listed
from cpc_mp.interior.backends import BACKENDS, DEFAULT
from cpc_mp.theory.studies.table import ROWS

EXAMPLE = "cpc-mp table --rows C4,D4,E --columns 1,2,3,4 --jobs 2"


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--rows", metavar="LIST", help=f"some of {','.join(ROWS)} (default: all)")
    add("--columns", metavar="LIST", help="some of 1,2,3,4,5,6,7; 7 is the slow one (default: all)")
    add("--dps", metavar="N", help="work with N decimal digits (default: 50)")
    add("--backend", metavar="NAME", help=f"{', '.join(BACKENDS)} (default: {DEFAULT})")
    add_study_options(parser)


def run(arguments: Namespace) -> int:
    from cpc_mp.theory.studies.table import PaperTable

    require_outputs(arguments, {"table": arguments.csv, "checkpoint": checkpoint_path(arguments)})
    rows, columns = listed(arguments.rows, "rows"), listed(arguments.columns, "columns")
    table = PaperTable(rows, columns, arguments.dps, arguments.backend, arguments.verify)
    with finished_study(
        arguments, table.cells, lambda runner, format: table.sheet(runner.outcomes, format)
    ) as runner:
        return ANSWERED if table.agrees(runner.outcomes) else NO_ANSWER
