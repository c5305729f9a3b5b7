"""The command of `cpc-mp solve` that takes the same steps as a run on the page."""

import base64
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.fields.numbers import shortest_text
from cpc_mp.formats.writing import render
from cpc_mp.interior.backends import backend_class
from cpc_mp.solver.options import CENTRE
from cpc_mp.teach.lesson import Lesson
from cpc_mp.teach.track import Track

SAVED_MODEL, SAVED_RULE = "lesson-model.lp", "rules.py:name"


@dataclass(frozen=True)
class Typed:
    """How the model and the rules were named on the command line, if they can be named again."""

    problem: tuple[str, ...] = ()
    rules: Mapping[Any, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Commands:
    lesson: Lesson
    typed: Typed

    @property
    def needs_file(self) -> bool:
        """Whether they read the page's own copy of the model."""
        return not self.typed.problem or self.lesson.is_changed

    @property
    def file_address(self) -> str:
        """Empty if a number is too long for a file."""
        try:
            text = render(self.lesson.in_full, "lp")
        except InputError:
            return ""
        return f"data:text/plain;base64,{base64.b64encode(text.encode()).decode()}"

    @property
    def has_unnamed_rule(self) -> bool:
        return any(m.rule and m.rule not in self.typed.rules for m in self.lesson.methods)

    def of(self, track: Track) -> str:
        method, course, plan = track.method, track.course, self.lesson.plan
        name = self.typed.rules.get(method.rule, SAVED_RULE) if method.rule else method.name
        flags: dict[str, object] = {"algorithm": name}
        if method.takes_theta:
            flags["theta"] = shortest_text(method.theta)
            if method.beta_rule != "paper":
                flags["beta"] = method.beta_rule
        if course.start == CENTRE:
            flags["start"] = CENTRE
        else:
            d, h = plan.extended.d, plan.extended.h
            flags |= {"d": shortest_text(d)} if d != plan.complexity.d else {}
            flags |= {"h": shortest_text(h)} if h != d * d else {}
        flags["backend"] = course.backend
        if not backend_class(course.backend).fixed_dps:
            flags["dps"] = track.dps
        flags["gap"] = shortest_text(course.gap)
        if track.is_out_of_time:
            flags["max-iterations"] = track.steps
        problem = (SAVED_MODEL,) if self.needs_file else self.typed.problem
        words = [word for flag, value in flags.items() for word in (f"--{flag}", str(value))]
        return shlex.join(["cpc-mp", "solve", *problem, *words, "--no-exact", "-v"])
