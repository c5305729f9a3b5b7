"""Write a lesson on a model: one interactive page, or a picture.

The page works offline. It shows the model, its dual, the extended problem, the central path and
each step of several algorithms, and the exact answer with a proof to check by hand.
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cpc_mp.base.errors import InputError
from cpc_mp.base.files import write_atomically
from cpc_mp.cli import arguments as shared
from cpc_mp.cli.output import ANSWERED, NO_ANSWER, show, tell

EXAMPLE = "cpc-mp explain problem2 -o lesson.html"
_PAGES, _PICTURES = ("html", "htm"), ("svg", "png", "pdf")


def configure(parser: ArgumentParser) -> None:
    shared.add_problem(parser)
    add = parser.add_argument
    about = "ends in .html for the page (default: lesson.html), or in .svg, .png or .pdf"
    add("-o", "--output", metavar="FILE", default="lesson.html", help=about)
    add("--algorithm", metavar="NAME", help="shown first: A, B, C<p>, D<p> or E (default: D4)")
    add("--others", metavar="LIST", help="the other algorithms, or none (default: A,B,C4,D4,E)")
    add("--time-limit", metavar="SECONDS", help="for each algorithm's run (default: 30)")
    shared.add_run_options(parser, without=("algorithm",))
    add = parser.add_argument_group("for a picture").add_argument
    names = ("primal", "dual", "products", "gap")
    add("--picture", choices=names, help="only this one (default: a region, products and gap)")
    add("--step", metavar="K", help="the iterate to mark (default: the last)")
    about = "a centred point of the model (default with a region), or the paper's start"
    add("--start", choices=("centre", "extended"), help=about)


def run(arguments: Namespace) -> int:
    kind = _kind(arguments)
    shared.require_outputs([arguments.output], [arguments.problem])
    model = shared.load_problem(arguments)

    from cpc_mp.teach.lesson import USUAL_OTHERS, Lesson

    others = (
        USUAL_OTHERS if arguments.others is None else arguments.others.replace(",", " ").split()
    )
    options = shared.run_options(arguments) | {"time_limit": arguments.time_limit}
    lesson = Lesson(model, [name for name in others if name != "none"], options)
    content: str | bytes
    if kind in _PAGES:
        from cpc_mp.teach.page.render import page_of

        with _progress() as announce:
            page = page_of(lesson, announce)
        content, notes = page.html, list(page.notes)
    else:
        from cpc_mp.teach.charts.pictures import overview, picture_file, stills

        names = [arguments.picture] if arguments.picture else overview(lesson)
        pictures, notes = stills(lesson, names, arguments.start, arguments.step)
        content = picture_file(pictures, kind)
    write_atomically(arguments.output, content)
    for note in notes:
        tell(f"note: {note}")
    show([f"wrote {arguments.output}"])
    return NO_ANSWER if kind in _PAGES and not lesson.result.certificate else ANSWERED


def _kind(arguments: Namespace) -> str:
    kind = Path(arguments.output).suffix.lower().removeprefix(".")
    if kind not in _PAGES + _PICTURES:
        raise InputError(f"cannot write {arguments.output}: end it in .html, .svg, .png or .pdf")
    for flag in ("picture", "step", "start"):
        if kind in _PAGES and getattr(arguments, flag) is not None:
            raise InputError(f"--{flag} is for .svg, .png and .pdf; the page has a control for it")
    return kind


@contextmanager
def _progress() -> Iterator[Callable[[str], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from cpc_mp.cli.progress import start_bar

    bar = start_bar()
    try:
        yield lambda work: bar.update(bar.task_ids[0], description=work)
    finally:
        bar.stop()
