"""Write a lesson on a model: one interactive page, or a picture.

The page works offline. It goes from the simplex method through the barrier, Newton's step and the
cone to a race of the algorithms, and ends with a proof of the answer to check by hand.
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, NO_ANSWER, show, tell_notes
from cpc_mp.cli.overwriting import require_outputs
from cpc_mp.cli.run_options import add_run_options, algorithm_of, run_options
from cpc_mp.core.clock import seconds_of, time_limit
from cpc_mp.core.errors import InputError
from cpc_mp.core.files import is_stream, write_atomically

EXAMPLE = "cpc-mp explain problem2 -o lesson.html"
_PAGES, _PICTURES = ("html", "htm"), ("svg", "png", "pdf")


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    add = parser.add_argument
    about = "ends in .html for the page (default: lesson.html), or in .svg, .png or .pdf"
    add("-o", "--output", metavar="FILE", default="lesson.html", help=about)
    about = "shown first: A, B, C<p>, D<p>, E, short-step, mty or rules.py:name (default: D4)"
    add("--algorithm", metavar="NAME", help=about)
    about = "the other algorithms, or none (default: A,B,C4,D4,E,short-step,mty)"
    add("--others", metavar="LIST", help=about)
    add("--time-limit", metavar="SECONDS", help="for the whole (default: 30 for each run)")
    add_run_options(parser, without=("algorithm",))
    add = parser.add_argument_group("for a picture").add_argument
    names = ("primal", "dual", "products", "gap")
    add("--picture", choices=names, help="only this one (default: a region, products and gap)")
    add("--step", metavar="K", help="the iterate to mark (default: the last)")
    about = "a centred point of the model (default with a region), or the paper's start"
    add("--start", choices=("centre", "extended"), help=about)
    about = "the view of a solid region, in degrees (default: 110,15, if that shows its faces)"
    add("--turn", metavar="AROUND,ABOVE", help=about)


def run(arguments: Namespace) -> int:
    kind = _kind(arguments)
    require_outputs(arguments, {"lesson": arguments.output})
    from cpc_mp.teach.lesson import USUAL_OTHERS, Lesson
    from cpc_mp.teach.track import LEAST_SECONDS

    seconds = seconds_of(arguments.time_limit)
    with time_limit(None if seconds is None else max(seconds, LEAST_SECONDS)):
        model = shared.load_problem(arguments)

    others = USUAL_OTHERS if arguments.others is None else _listed(arguments.others)
    options = run_options(arguments) | {"time_limit": arguments.time_limit}
    named = [(algorithm_of(name), name) for name in others if name != "none"]
    lesson = Lesson(model, [algorithm for algorithm, _ in named], options)
    content: str | bytes
    if kind in _PAGES:
        from cpc_mp.solver.watchers import bar_if
        from cpc_mp.teach.page.commands import Typed
        from cpc_mp.teach.page.render import page_of

        given = [*named, (options["algorithm"], arguments.algorithm)]
        texts = {rule: Path(text).name for rule, text in given if text}
        with bar_if(sys.stderr.isatty()) as bar:
            page = page_of(lesson, bar.stage, Typed(_problem_words(arguments), texts))
        content, notes = page.html, list(page.notes)
    else:
        from cpc_mp.teach.charts.pictures import overview, picture_file, stills

        names = [arguments.picture] if arguments.picture else overview(lesson)
        turn = None if arguments.turn is None else _listed(arguments.turn)
        pictures, notes = stills(lesson, names, arguments.start, arguments.step, turn)
        content = picture_file(pictures, kind)
    write_atomically(arguments.output, content)
    tell_notes(notes, is_folded=True)
    show([f"wrote {arguments.output}"])
    return NO_ANSWER if kind in _PAGES and not lesson.result.certificate else ANSWERED


def _problem_words(arguments: Namespace) -> tuple[str, ...]:
    """Those that name a model to `solve`, with no folder: pages get published. None of a stream."""
    problem = arguments.problem
    if Path(problem).name.startswith("-") or is_stream(problem) or not problem.isprintable():
        return ()
    sizes = [f"--{flag}={size}" for flag in "mt" if (size := getattr(arguments, flag)) is not None]
    return (Path(problem).name, *sizes, *["--relax"] * arguments.relax)


def _listed(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _kind(arguments: Namespace) -> str:
    kind = Path(arguments.output).suffix.lower().removeprefix(".")
    if kind not in _PAGES + _PICTURES:
        raise InputError(f"cannot write {arguments.output}: end it in .html, .svg, .png or .pdf")
    for flag in ("picture", "step", "start", "turn"):
        if kind in _PAGES and getattr(arguments, flag) is not None:
            raise InputError(f"--{flag} is for .svg, .png and .pdf; the page has a control for it")
    return kind
