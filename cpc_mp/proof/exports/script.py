"""A proof as one Python script: the checker's own text, the model and the certificate."""

import inspect
import re
from collections.abc import Iterable, Mapping
from typing import Any

from cpc_mp.fields import polynomials
from cpc_mp.fields.numbers import fraction_text
from cpc_mp.model.model import Model, strict_sides_of
from cpc_mp.model.widening import how_changed
from cpc_mp.proof import checker, checker_for_all
from cpc_mp.proof.case import Case
from cpc_mp.proof.certificate import VECTORS, Certificate

_OPENING = "# A proof that checks itself: run it with python -I -S. The data are at the end.\n"
_OWN_IMPORT = re.compile(r"(?m)^from cpc_mp\S+ import (\([^)]*\)|.*)\n")
_DATA = """

if __name__ == "__main__":
    import sys

    sys.set_int_max_str_digits(0)
    F = Fraction

    about = {about}
    program = Program(
        maximize={maximize},
        constant={constant},
        columns={columns},
        rows={rows},{strict}
    )
    claim = Claim(
{claim}    ){families}

    try:
        {call}
    except Refuted as fault:
        sys.exit(f"invalid: {{fault}}")
    side, value = "at most" if program.maximize else "at least", claim.objective
    words = {{
        "optimal": f"has the optimal objective {{value}}",
        "bound": f"has an objective of {{side}} {{value}}",
        "enclosed": f"has an objective of {{side}} {{claim.bound}}, and attains {{value}}",
        "not_attained": f"has an objective that nears {{value}}, and stays short of it",
    }}
    print("valid:", about, words.get(claim.status, f"is {{claim.status}}"))
"""


def script_text(model: Model, proof: Certificate) -> str:
    """Every name is a string literal in ASCII."""
    subject = " ".join(filter(None, ("the model", model.name and ascii(model.name))))
    how = how_changed(model, ascii)
    claim = [f"status={proof.status!a}", f"objective={_literal(proof.objective)}"]
    claim += [f"crossed={tuple(map(str, proof.crossed))!a}"] if proof.crossed else []
    for key in VECTORS:
        if nonzeros := [(name, value) for name, value in getattr(proof, key).items() if value]:
            claim.append(f"{key}={_block(nonzeros)}")
    claim += [f"bound={_literal(proof.bound)}"] * (proof.bound is not None)
    modules, families, call = [checker], "", "require_proof(program, claim, Order())"
    if model.for_all:
        case, modules = Case.of(model, proof), [checker, polynomials, checker_for_all]
        parts = "".join(f"        {_literal(part)},\n" for part in case.evidence)
        families = f"\n    families = {_block(case.families.items())}"
        families += f"\n    evidence = Evidence(\n{parts}    )"
        call = "require_proof_for_all(program, families, claim, evidence, Order())"
    strict = tuple(sorted(strict_sides_of(model)))
    data = _DATA.format(
        strict=f"\n        strict={_literal(list(strict))}," * bool(strict),
        families=families,
        call=call,
        about=ascii(f"{subject}, {how}," if how else subject),
        maximize=model.maximize,
        constant=_literal(model.constant),
        columns=_block((c.name, (c.cost, c.lower, c.upper)) for c in model.columns),
        rows=_block((r.name, (r.coefficients, r.lower, r.upper)) for r in model.rows),
        claim="".join(f"        {part},\n" for part in claim),
    )
    return _OPENING + _OWN_IMPORT.sub("", "\n\n".join(map(inspect.getsource, modules))) + data


def _block(entries: Iterable[tuple[str, Any]]) -> str:
    lines = "".join(f"            {_literal(name)}: {_literal(v)},\n" for name, v in entries)
    return f"{{\n{lines}        }}"


def _literal(value: Any) -> str:
    if value is None or isinstance(value, str):
        return "None" if value is None else ascii(str.__str__(value))
    if isinstance(value, tuple | list):
        opening = type(value).__name__ * hasattr(value, "_fields") + "("
        items = ", ".join(map(_literal, value))
        return f"[{items}]" if isinstance(value, list) or len(value) < 2 else f"{opening}{items})"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    text = fraction_text(value)
    return f"F({text})" if "/" not in text and len(text) < 20 else f"F('{text}')"
