"""The lesson as one HTML page that needs nothing else."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, Unpack

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from cpc_mp.core.files import PathLike, require_writable, write_atomically
from cpc_mp.core.rationals import binary_value, default_gmpy2_context
from cpc_mp.core.text import count_of, first_of, printable
from cpc_mp.core.version import __version__
from cpc_mp.display import mathml, tables
from cpc_mp.fields.numbers import decimal_text, fraction_text
from cpc_mp.model.model import Model
from cpc_mp.proof.certificate import is_only_feasible
from cpc_mp.solver.options import EXTENDED
from cpc_mp.teach.charts import cone_charts, palette, projection
from cpc_mp.teach.charts.gap_charts import has_bound, has_sharp_beta, steps_proved
from cpc_mp.teach.charts.products_chart import deviation
from cpc_mp.teach.lesson import USUAL_OTHERS, Algorithm, Lesson, LessonOptions
from cpc_mp.teach.names import like_symbols
from cpc_mp.teach.page import argument, omitted
from cpc_mp.teach.page.argument import dual_of
from cpc_mp.teach.page.commands import SAVED_MODEL, SAVED_RULE, Commands, Typed
from cpc_mp.teach.page.formula import (
    CLASS_SIZE,
    as_typed,
    formula,
    matrices,
    rounded_matrix,
    unbroken,
)
from cpc_mp.teach.page.story import Story, chart_data, start_data, tracks_from
from cpc_mp.teach.page.tableaux import as_fraction
from cpc_mp.teach.stage import GAP_CUT
from cpc_mp.teach.track import Track, in_words

_SMALL = 400  # nonzeros and columns: such a model is written out in full
_ALL, _SOME = tables.Room(lines=_SMALL, terms=_SMALL), tables.Room(lines=25, terms=8)


@dataclass(frozen=True, repr=False)
class Page:
    """A lesson. A notebook shows it in a frame."""

    html: str
    notes: tuple[str, ...]  # each row that was merged, and each run that stopped early

    def __repr__(self) -> str:
        return f"<Page: {len(self.html):,} characters of HTML>"

    def _repr_html_(self) -> str:
        frame = Markup(
            '<iframe title="Lesson" sandbox="allow-scripts allow-downloads" srcdoc="{}" '
            'style="width:100%;height:860px;border:0"></iframe>'
        )
        return str(frame.format(self.html))


def explain(
    model: Model,
    path: PathLike | None = None,
    *,
    others: Iterable[Algorithm] = USUAL_OTHERS,
    **options: Unpack[LessonOptions],
) -> Page:
    """The interactive lesson on a model, which is also written to `path` if one is given.

    `algorithm` (by default D4) races the `others`, and the step-by-step view opens on it. Each is a
    name or a rule. The options are those of `iterates`, and `time_limit` in seconds for the whole.

    >>> page = explain(problem1(), "lesson.html", others=["B"], gap="1e-3")
    >>> page.html.lower().startswith("<!doctype html>")
    True
    """
    if path is not None:
        require_writable(path)
    page = page_of(Lesson(model, others, options))
    if path is not None:
        write_atomically(path, page.html)
    return page


@default_gmpy2_context()
def page_of(
    lesson: Lesson, announce: Callable[[str], None] | None = None, typed: Typed | None = None
) -> Page:
    model, announce = lesson.model, announce or (lambda _: None)
    announce("solving exactly")
    notes = [] if lesson.result.certificate else [f"no answer: {lesson.result.message}"]
    notes += lesson.merges
    tracks = {start: tracks_from(lesson, start, announce) for start in lesson.starts}
    notes += [track.note for runs in tracks.values() for track in runs if track.stopped]
    announce("drawing")
    story, commands = Story(lesson, tracks), Commands(lesson, typed or Typed())
    template = _environment().get_template("lesson.html")
    html = template.render(
        lesson=lesson,
        story=story,
        commands=commands,
        pictures={
            "charts": {name: chart_data(chart) for name, chart in story.charts.items()},
            "solid": projection.settings(),
        },
        model=model,
        dual=dual_of(model),
        plan=lesson.plan,
        result=lesson.result,
        room=_ALL if model.nonzeros + len(model.columns) <= _SMALL else _SOME,
        verdicts=_verdicts(lesson, tracks[EXTENDED][0]),
        data={start: start_data(lesson, start, runs, commands) for start, runs in tracks.items()},
    )
    return Page(html, tuple(dict.fromkeys(notes)))


def _verdicts(lesson: Lesson, track: Track) -> str:
    """Those of the cases a, b and c that the run's end points to; none if it stopped early."""
    if track.stopped:
        return ""
    x, g = (list(map(binary_value, vector)) for vector in (track.points[-1].x, track.points[-1].g))
    return lesson.plan.extended.verdicts(x, g)


def _number(value: Any, longest: int = mathml.LONGEST_NUMBER) -> Markup:
    return mathml.inline(mathml.number(value, longest))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("cpc_mp.teach.page"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {
        "unbroken": unbroken,
        "breakable": tables.breakable,
        "inline": mathml.inline,
    }
    environment.tests |= {"bounded": has_bound, "sharp": has_sharp_beta}
    helpers: dict[str, Any] = {"m": formula, "n": _number, "log": math.log}
    helpers |= {"argument": argument, "tables": tables, "mathml": mathml, "matrices": matrices}
    helpers |= {"count_of": count_of, "decimal_text": decimal_text, "fraction_text": fraction_text}
    helpers |= {"about": mathml.plain_decimal, "in_words": in_words}
    helpers |= {"deviation": deviation, "steps_proved": steps_proved, "zip": zip}
    helpers |= {"rounded_matrix": rounded_matrix, "as_typed": as_typed, "as_fraction": as_fraction}
    helpers |= {
        "like_symbols": like_symbols,
        "first_of": first_of,
        "printable": printable,
        "ON_DARK": palette.ON_DARK,
    }
    helpers |= {
        "SAVED_MODEL": SAVED_MODEL,
        "SAVED_RULE": SAVED_RULE,
        "CLASS_SIZE": CLASS_SIZE,
        "omitted": omitted,
        "is_only_feasible": is_only_feasible,
    }
    helpers |= {"THETAS": cone_charts.THETAS, "NARROW": cone_charts.NARROW, "GAP_CUT": GAP_CUT}
    environment.globals |= helpers | {"version": __version__}
    return environment
