"""Write a model as MPS or LP, without loss."""

from argparse import ArgumentParser, Namespace

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.formats.kinds import output_format
from cpc_mp.formats.writing import write
from cpc_mp.model.model import provenance_of

EXAMPLE = "cpc-mp convert problem2 problem2.lp"


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    parser.add_argument(
        "output", metavar="OUTPUT", help="ends in .mps or .lp; .gz or .bz2 may follow"
    )
    parser.add_argument("--dual", action="store_true", help="write the model's dual instead")


def run(arguments: Namespace) -> int:
    output_format(arguments.output)
    require_outputs(arguments, {"model": arguments.output})
    model = shared.load_problem(arguments)
    if provenance_of(model).doubts:  # the new file would hide them
        from cpc_mp.solver.ambiguous_bounds import require_one_reading

        require_one_reading(model)
    write(model.dual() if arguments.dual else model, arguments.output)
    return ANSWERED
