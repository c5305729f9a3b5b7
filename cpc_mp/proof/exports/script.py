"""A proof as one Python script: the checker's own text, the model and the certificate."""

import inspect
import re
from collections.abc import Mapping
from typing import Any

from cpc_mp.core.clock import check_time
from cpc_mp.fields import polynomials
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.model import Model
from cpc_mp.model.widening import how_changed
from cpc_mp.proof import checker, checker_balls, checker_for_all
from cpc_mp.proof.case import Case, program_of
from cpc_mp.proof.certificate import VECTORS, Certificate
from cpc_mp.proof.enclosed_case import EnclosedCase

_OPENING = "# A proof that checks itself: run it with python -I -S. The data are at the end.\n"
_OWN_IMPORT = re.compile(r"(?m)^from cpc_mp\S+ import (\([^)]*\)|.*)\n")
_DATA = """

if __name__ == "__main__":
    import sys

    sys.set_int_max_str_digits(0)
    F = Fraction

    about = {about}
{data}
    try:
        {call}
    except Refuted as fault:
        sys.exit(f"invalid: {{fault}}")
    side, value = "at most" if program.maximize else "at least", claim.objective
    words = {{
        "optimal": f"has the optimal objective {{value}}",
        "bound": f"has an objective of {{side}} {{value}}",
        "enclosed": f"has an objective of {{side}} {{claim.bound}}, and reaches {{value}}",
        "feasible": f"has an objective of {{value}} or better",
        "not_attained": f"has an objective that nears {{value}}, and stays short of it",
    }}
    if not (program.constant or any(cost for cost, _, _ in program.columns.values())):
        words |= dict.fromkeys(("optimal", "enclosed"), "is feasible")
    print("valid:", about, words.get(claim.status, f"is {{claim.status}}"))
"""


def script_text(model: Model, proof: Certificate) -> str:
    """Every name is a string literal in ASCII."""
    subject = " ".join(filter(None, ("the model", model.name and ascii(model.name))))
    how, modules = how_changed(model, ascii), [checker]
    data: dict[str, Any]
    if proof.balls is not None:
        (program, radii, equations), claim, boxes = EnclosedCase.of(model, proof)
        data = {"radii": radii, "equations": sorted(equations), "boxes": boxes}
        call = "require_proof_in_balls(Balls(program, radii, equations), claim, boxes)"
        modules.append(checker_balls)
    else:
        case, data, call = Case.of(model, proof), {}, "require_proof(program, claim, Order())"
        program, claim = program_of(model), case.claim
        if model.for_all:
            data = {"families": case.families, "evidence": case.evidence}
            call = "require_proof_for_all(program, families, claim, evidence, Order())"
            modules += [polynomials, checker_for_all]
    nonzeros: Any = {k: {n: v for n, v in getattr(claim, k).items() if v} for k in VECTORS}
    data = {"program": program, "claim": claim._replace(**nonzeros)} | data
    main = _DATA.format(
        about=ascii(f"{subject}, {how}," if how else subject),
        data="".join(f"    {name} = {_lines(value, '    ')}\n" for name, value in data.items()),
        call=call,
    )
    return _OPENING + _OWN_IMPORT.sub("", "\n\n".join(map(inspect.getsource, modules))) + main


def _lines(value: Any, indent: str) -> str:
    """With a line for each field, and for each entry of a mapping. Defaults are left out."""
    inner = indent + "    "
    if hasattr(value, "_fields"):
        given = (
            pair
            for pair in value._asdict().items()
            if pair[1] or pair[0] not in value._field_defaults or pair[1] == 0
        )
        lines = "".join(f"{inner}{key}={_lines(part, inner)},\n" for key, part in given)
        return f"{type(value).__name__}(\n{lines}{indent})"
    if isinstance(value, Mapping):
        lines = "".join(f"{inner}{_literal(k)}: {_literal(v)},\n" for k, v in value.items())
        return f"{{\n{lines}{indent}}}"
    return _literal(sorted(value) if isinstance(value, frozenset) else value)


def _literal(value: Any) -> str:
    if value is None or isinstance(value, str | bool):
        return ascii(str.__str__(value) if isinstance(value, str) else value)
    if isinstance(value, tuple | list):
        opening = type(value).__name__ * hasattr(value, "_fields") + "("
        items = ", ".join(map(_literal, value))
        return f"[{items}]" if isinstance(value, list) or len(value) < 2 else f"{opening}{items})"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    check_time()
    text = fraction_text(value)
    return f"F({text})" if "/" not in text and len(text) < 20 else f"F('{text}')"
