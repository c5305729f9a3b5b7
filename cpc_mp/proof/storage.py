"""Certificates as versioned JSON.

In version 2 numbers are formulas, and a proof has pieces. Version 3 adds strict sides, enclosures
and constraints for all t.
"""

import json
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from gmpy2 import mpq

from cpc_mp.core.clock import check_time
from cpc_mp.core.errors import InputError, placed
from cpc_mp.core.files import PathLike
from cpc_mp.core.limits import MAX_STORED_BYTES
from cpc_mp.core.rationals import bit_length, fraction, parse_number, require_total_size
from cpc_mp.core.stored import read_stored
from cpc_mp.core.text import quoted
from cpc_mp.fields.numbers import fraction_text, texts_of
from cpc_mp.fields.spelling import parse, text
from cpc_mp.model.model import Model, Move, symbolic_data
from cpc_mp.proof.certificate import (
    VECTORS,
    Certificate,
    ParametricCertificate,
    Span,
    converted,
    converted_balls,
    is_rational,
)
from cpc_mp.proof.checker_for_all import Evidence

Content = dict[str, Any]
PARAMETRIC, _POLE = "parametric", "pole"
_KEYS = {"status", "objective", "crossed", "widened", "rows_only", "moved", *VECTORS}
_KEYS_OF_3 = {"limit", "bound", "strict", "for_all", "balls"}

EXPORTED = (".txt", ".md", ".tex", ".v", ".lean", ".vipr", ".py")

AnyCertificate = Certificate | ParametricCertificate


def json_text(model: Model, certificate: AnyCertificate) -> str:
    has_fractions = isinstance(certificate, Certificate) and is_rational(certificate)
    version = 1 if has_fractions and not symbolic_data(model) else 2
    content: Content = {"format": "cpc_mp certificate", "version": version}
    content |= {"relaxed": True} if model.relaxed else {}
    if isinstance(certificate, Certificate):
        content |= _content(replace(certificate, moved=model.moved or certificate.moved))
    else:
        content |= {"status": PARAMETRIC, "parameter": certificate.parameter}
        content["interval"] = span_json(certificate.span)
        content["pieces"] = [
            {"interval": span_json(span)} | (_content(claim) if claim else {"status": _POLE})
            for span, claim in certificate.pieces
        ]
    if content.keys() & _KEYS_OF_3:
        content["version"] = 3
    return json.dumps(content, indent=1, default=fraction_text) + "\n"


def span_json(span: Span) -> Content:
    lower, upper = (None if end is None else text(end) for end in span[:2])
    return span._replace(lower=lower, upper=upper)._asdict()


def _content(claim: Certificate) -> Content:
    content: dict[str, Any] = {"status": claim.status}
    if claim.widened is not None:  # a reader that does not know this key refuses the file
        content["widened"] = claim.widened
    if claim.rows_only:
        content["rows_only"] = True
    if claim.moved:
        content["moved"] = [move._asdict() for move in claim.moved]
    if claim.objective is not None:
        content["objective"] = fraction_text(claim.objective)
    for key in VECTORS:
        if vector := getattr(claim, key):
            content[key] = texts_of(vector)
    if claim.crossed:
        content["crossed"] = dict([claim.crossed])
    if claim.bound is not None:
        content["bound"] = fraction_text(claim.bound)
    if claim.strict:
        content["strict"] = sorted(claim.strict)
    if claim.for_all:
        content["for_all"] = converted(claim.for_all, fraction_text)._asdict()
    if claim.balls is not None:
        content["balls"] = converted_balls(claim.balls, fraction_text)
    return content


def read_certificate(path: PathLike) -> Certificate | Any:
    """Read the JSON certificate at `path`. Whether it proves anything is for `check` to say.

    >>> write_certificate(problem1(), solve(problem1()).certificate, "proof.json")
    >>> read_certificate("proof.json").objective
    Fraction(1, 1)
    """
    if Path(path).suffix.lower() == ".vipr":
        raise InputError(f"{path}: only JSON certificates are checked here; VIPR is for viprchk")
    try:
        content = read_stored(path, "certificate", 1, 2, 3)  # earlier ones may have any name
    except InputError:
        if Path(path).suffix.lower() not in EXPORTED or not Path(path).is_file():
            raise
        raise InputError(f"{path}: only JSON certificates are checked here") from None
    del content["format"]
    content.pop("relaxed", None)  # a remark; whether a model is relaxed is for its reader to say
    version = content.pop("version")
    for key in content.keys() & _KEYS_OF_3 if version != "3" else ():
        raise InputError(f"{path}: unknown key {quoted(key)}")
    number = _Reader(has_formulas=version != "1", keeps_fractions=version == "3")
    if content.get("status") != PARAMETRIC or not number.has_formulas:
        return _claim(content, str(path), number)
    from cpc_mp.fields.sympy_numbers import parameter_name

    for key in content.keys() - {"status", "parameter", "interval", "pieces"}:
        raise InputError(f"{path}: unknown key {quoted(key)}")
    name, entries, pieces = content.get("parameter"), content.get("pieces"), []
    if not isinstance(name, str) or not isinstance(entries, list):
        raise InputError(f"{path}: it needs the name of its 'parameter', and a list of 'pieces'")
    number.parameters = [parameter_name(name)]
    for k, entry in enumerate(entries):
        place = f"{path}: pieces[{k}]"
        span = _span(entry.pop("interval", None) if isinstance(entry, dict) else None, place)
        pieces.append((span, None if entry == {"status": _POLE} else _claim(entry, place, number)))
    return ParametricCertificate(name, _span(content.get("interval"), str(path)), tuple(pieces))


def _span(entry: Any, place: str) -> Span:
    match entry:
        case {"lower": _, "upper": _, "has_lower": bool(), "has_upper": bool()} if len(entry) == 4:
            read = partial(_Reader(has_formulas=True), place=f"{place}: interval")
            ends = {key: read(entry[key]) for key in ("lower", "upper") if entry[key] is not None}
            return Span(**entry | ends)
    raise InputError(f"{place}: 'interval' must have just lower, upper, has_lower and has_upper")


def _claim(content: dict[str, Any], path: str, number: "_Reader") -> Certificate:
    def vector(entries: Any, place: str) -> Mapping[str, Any]:
        if not isinstance(entries, dict):
            raise InputError(f"{place} must map names to numbers")
        read = {name: number(each, f"{place}[{quoted(name)}]") for name, each in entries.items()}
        if all(isinstance(value, Fraction) for value in read.values()) and not number.wants_sympy:
            return read
        from cpc_mp.fields.sympy_numbers import Numbers

        return Numbers({k: mpq(v) if isinstance(v, Fraction) else v for k, v in read.items()})

    for key in content.keys() - _KEYS - _KEYS_OF_3:
        raise InputError(f"{path}: unknown key {quoted(key)}")
    if not isinstance(content.get("status"), str):
        raise InputError(f"{path}: 'status' is missing")
    if content.get("rows_only", True) is not True:
        raise InputError(f"{path}: rows_only must be true, or be left out")
    objective, amount = content.get("objective"), content.get("widened")
    x, y, ray, limit = (vector(content.get(key, {}), f"{path}: {key}") for key in VECTORS)
    return Certificate(
        content["status"],
        None if objective is None else number.whole(objective, f"{path}: objective"),
        x,
        y,
        ray,
        _crossed(content.get("crossed"), f"{path}: crossed"),
        None if amount is None else _Reader(has_formulas=False)(amount, f"{path}: widened"),
        "rows_only" in content,
        moved=_moves(content.get("moved", []), f"{path}: moved", number),
        bound=number.whole(content["bound"], f"{path}: bound") if "bound" in content else None,
        limit=limit or {},
        **_extras(content, path, number),
    )


def _extras(content: dict[str, Any], path: str, number: "_Reader") -> dict[str, Any]:
    try:
        sides = [(kind, name, side) for kind, name, side in content.get("strict", [])]
        found: dict[str, Any] = {"strict": frozenset(tuple(map(str.__str__, s)) for s in sides)}
        if "for_all" in content:
            read = partial(number.whole, place=f"{path}: for_all")
            found["for_all"] = converted(Evidence(**content["for_all"]), read)
        if "balls" in content:
            read = partial(_Reader(has_formulas=False), place=f"{path}: balls")
            found["balls"] = converted_balls(content["balls"], read)
    except InputError:
        raise
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"{path}: 'strict', 'for_all' or 'balls' is not in its form") from None
    return found


def _moves(entries: Any, place: str, number: "_Reader") -> tuple[Move, ...]:
    try:
        moves = [Move(**entry) for entry in entries]
        if all(isinstance(part, str) for move in moves for part in move[:4]):
            return tuple(move._replace(by=number.whole(move.by, place)) for move in moves)
    except TypeError:
        pass
    raise InputError(f"{place} must list the kind, name, part and amount of each move")


class _Reader:
    """Reads the numbers of one certificate, as fractions or as formulas.

    A proof's numbers can be far longer than its model's, so only the file's size limits them.
    What exponents add to that size is held to the limit of a model.
    """

    def __init__(self, *, has_formulas: bool, keeps_fractions: bool = False) -> None:
        self.wants_sympy = has_formulas and not keeps_fractions
        self.has_formulas, self.parameters, self._added_bits = has_formulas, list[str](), 0

    def __call__(self, spelled: Any, place: str) -> Any:
        if not isinstance(spelled, str):
            kind = "formula" if self.has_formulas else "number"
            raise InputError(f'{place} must be a {kind} such as "85/22"')
        check_time()
        with placed(place):
            if self.has_formulas:
                value = parse(spelled, self.parameters, MAX_STORED_BYTES)
                if not (self.wants_sympy or isinstance(value, tuple)):
                    value = fraction(value)
            else:
                value = parse_number(spelled, MAX_STORED_BYTES)
            self._added_bits += max(_bits(value) - 4 * len(spelled), 0)
            require_total_size(self._added_bits)
        return value

    def whole(self, spelled: Any, place: str) -> Any:
        """As a user sees it."""
        if not isinstance(value := self(spelled, place), Fraction):
            from cpc_mp.fields.sympy_numbers import within_limits

            with placed(place):
                return within_limits(value)
        return value


def _bits(formula: Any) -> int:
    return sum(map(_bits, formula)) if isinstance(formula, tuple) else bit_length(formula)


def _crossed(entry: Any, place: str) -> tuple[str, str] | None:
    match entry:
        case None:
            return None
        case {"row": str(name)} if len(entry) == 1:
            return "row", name
        case {"column": str(name)} if len(entry) == 1:
            return "column", name
    raise InputError(f"{place} must name one row or one column")
