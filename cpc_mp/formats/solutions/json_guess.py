"""Guesses in JSON: our own output and certificates, Gurobi's solutions, or values by name."""

import json
from typing import Any

from cpc_mp.core.errors import InputError
from cpc_mp.formats.portable_model import Kind
from cpc_mp.formats.solutions.draft import Draft, unexpected
from cpc_mp.model.guess import STATUSES

_PARTS: dict[str, Kind] = {"columns": "column", "rows": "row"}


def json_of(text: str) -> Any:
    """With its numbers as they are spelled."""
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"its JSON is damaged: {error}") from None


def read_json(draft: Draft) -> None:
    content = json_of(draft.text)
    if isinstance(content.get("SolutionInfo"), dict):
        _read_gurobi(draft, content.get("Vars", []))
    elif any(isinstance(value, dict) for value in content.values()):
        _read_own(draft, content)
    else:
        _read_values(draft, content)


def _read_own(draft: Draft, content: dict[str, Any]) -> None:
    _read_values(draft, content.get("x", {}))
    if content.get("format") == "cpc_mp certificate" and content.get("status") != "infeasible":
        draft.complete_with_zeros()
        for name, number in _texts(content.get("y", {})).items():
            draft.set_dual("row", name, number)
    basis = content.get("basis")
    for key, kind in _PARTS.items() if isinstance(basis, dict) else ():
        for name, status in _texts(content["basis"].get(key, {})).items():
            if status not in STATUSES:
                raise unexpected(status, f"one of {', '.join(STATUSES)}")
            draft.set_status(kind, name, status)


def _read_gurobi(draft: Draft, variables: Any) -> None:
    if not isinstance(variables, list):
        raise InputError("'Vars' must be a list")
    for variable in variables:
        match variable:
            case {"VarName": str(name), "X": str(number)}:
                draft.set_value(name, number)
            case _:
                raise InputError("each of 'Vars' needs a 'VarName' and an 'X'")
    if variables:
        draft.complete_with_zeros()


def _read_values(draft: Draft, values: Any) -> None:
    for name, number in _texts(values).items():
        draft.set_value(name, number)


def _texts(entries: Any) -> dict[str, str]:
    if not isinstance(entries, dict) or not all(isinstance(v, str) for v in entries.values()):
        raise unexpected(json.dumps(entries), "names with their values")
    return entries
