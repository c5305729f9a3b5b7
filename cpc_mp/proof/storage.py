"""Certificates in files, as versioned JSON both ways and in other languages out, and `check`."""

import json
import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from cpc_mp.core.clock import check_time, limited_to
from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.files import PathLike, write_atomically
from cpc_mp.core.limits import MAX_STORED_BYTES
from cpc_mp.core.model import Model, Move, symbolic_data
from cpc_mp.core.numbers import Number, bit_length, fraction_text, parse_number, require_total_size
from cpc_mp.core.stored import read_stored
from cpc_mp.core.text import quoted
from cpc_mp.core.widening import Widening, which_model
from cpc_mp.proof.certificate import Certificate, ParametricCertificate, is_rational
from cpc_mp.proof.checker import Check, check_certificate

_VECTORS = ("x", "y", "ray")
_KEYS = {"status", "objective", "crossed", "widened", "rows_only", "moved", *_VECTORS}

EXPORTED = (".txt", ".md", ".tex", ".v", ".lean", ".vipr")

AnyCertificate = Certificate | ParametricCertificate


def write_certificate(model: Model, certificate: AnyCertificate, path: PathLike) -> None:
    """Write the `certificate` of a `model` to `path`, in the language that its extension names.

    .txt, .md, .tex: a proof to read. .v, .lean: a theorem for Coq or Lean 4. .vipr: VIPR.
    Any other gives JSON, which `check` reads.

    >>> result = solve(problem1())
    >>> write_certificate(result.model, result.certificate, "proof.json")
    >>> bool(check(problem1(), "proof.json"))
    True
    """
    if not isinstance(certificate, AnyCertificate):
        raise InputError(f"cannot write {path}: it needs the `certificate` of a proved result")
    if model.widened is None and isinstance(certificate, Certificate):
        model = Widening.of(certificate).applied_to(model)
    if (suffix := Path(path).suffix.lower()) in EXPORTED:
        from cpc_mp.proof.exports.languages import exported

        return write_atomically(path, exported(model, certificate, suffix))
    if isinstance(certificate, Certificate) and model.moved:
        certificate = replace(certificate, moved=model.moved)
    is_plain = isinstance(certificate, Certificate) and is_rational(certificate)
    version = 1 if is_plain and not symbolic_data(model) else 2
    write_atomically(path, text := _json_text(certificate, version, model.relaxed))
    if len(text) > MAX_STORED_BYTES:
        limit = f"the {MAX_STORED_BYTES >> 20} MiB that check reads"
        warnings.warn(f"{path} is written, but is larger than {limit}", InputWarning, stacklevel=2)
    return None


def _json_text(certificate: AnyCertificate, version: int, is_relaxed: bool) -> str:
    if isinstance(certificate, Certificate) and version == 1:
        content = _content(certificate, lambda v: {k: fraction_text(v[k]) for k in v})
    else:
        from cpc_mp.proof.field_storage import formula_texts, pieces_json

        of_claim = partial(_content, texts=formula_texts)
        if isinstance(certificate, Certificate):
            content = of_claim(certificate)
        else:
            content = pieces_json(certificate, of_claim)
    header = {"format": "cpc_mp certificate", "version": version}
    return json.dumps(header | ({"relaxed": True} if is_relaxed else {}) | content, indent=1) + "\n"


def _content(claim: Certificate, texts: Callable[[Mapping[str, Any]], Any]) -> dict[str, Any]:
    content: dict[str, Any] = {"status": claim.status}
    if claim.widened is not None:  # a reader that does not know this key refuses the file
        content["widened"] = fraction_text(claim.widened)
    if claim.rows_only:
        content["rows_only"] = True
    if claim.moved:
        content["moved"] = moves_json(claim.moved)
    if claim.objective is not None:
        content["objective"] = fraction_text(claim.objective)
    for key in _VECTORS:
        if vector := getattr(claim, key):
            content[key] = texts(vector)
    if claim.crossed:
        content["crossed"] = dict([claim.crossed])
    return content


def moves_json(moves: tuple[Move, ...]) -> list[dict[str, Any]]:
    return [move._asdict() | {"by": fraction_text(move.by)} for move in moves]


def read_certificate(path: PathLike) -> Certificate | Any:
    """Read the JSON certificate at `path`. Whether it proves anything is for `check` to say.

    >>> write_certificate(problem1(), solve(problem1()).certificate, "proof.json")
    >>> read_certificate("proof.json").objective
    Fraction(1, 1)
    """
    if Path(path).suffix.lower() == ".vipr":
        raise InputError(f"{path}: only JSON certificates are checked here; VIPR is for viprchk")
    try:
        content = read_stored(path, "certificate", 1, 2)  # which earlier releases wrote to any name
    except InputError:
        if Path(path).suffix.lower() not in EXPORTED or not Path(path).is_file():
            raise
        raise InputError(f"{path}: only JSON certificates are checked here") from None
    del content["format"]
    content.pop("relaxed", None)  # a remark; whether a model is relaxed is for its reader to say
    if content.pop("version") == "1":
        return _claim(content, str(path), _Numbers())
    from cpc_mp.proof.field_storage import read_version_2

    return read_version_2(content, str(path), _claim)


def _claim(content: dict[str, Any], path: str, number: Callable[[Any, str], Any]) -> Certificate:
    def vector(entries: Any, place: str) -> dict[str, Any]:
        if not isinstance(entries, dict):
            raise InputError(f"{place} must map names to numbers")
        return {name: number(text, f"{place}[{quoted(name)}]") for name, text in entries.items()}

    for key in content.keys() - _KEYS:
        raise InputError(f"{path}: unknown key {quoted(key)}")
    if not isinstance(content.get("status"), str):
        raise InputError(f"{path}: 'status' is missing")
    if content.get("rows_only", True) is not True:
        raise InputError(f"{path}: rows_only must be true, or be left out")
    objective, amount = content.get("objective"), content.get("widened")
    x, y, ray = (vector(content.get(key, {}), f"{path}: {key}") for key in _VECTORS)
    return Certificate(
        content["status"],
        None if objective is None else number(objective, f"{path}: objective"),
        x,
        y,
        ray,
        _crossed(content.get("crossed"), f"{path}: crossed"),
        None if amount is None else _Numbers()(amount, f"{path}: widened"),
        "rows_only" in content,
        moved=_moves(content.get("moved", []), f"{path}: moved", number),
    )


def _moves(entries: Any, place: str, number: Callable[[Any, str], Any]) -> tuple[Move, ...]:
    try:
        moves = [Move(**entry) for entry in entries]
        if all(isinstance(text, str) for move in moves for text in move[:4]):
            return tuple(move._replace(by=number(move.by, place)) for move in moves)
    except TypeError:
        pass
    raise InputError(f"{place} must list the kind, name, part and amount of each move")


class _Numbers:
    """Reads the numbers of one certificate.

    A proof's numbers can be far longer than its model's, so only the file's size limits them.
    What exponents add to that size is held to the limit of a model.
    """

    def __init__(self) -> None:
        self._added_bits = 0

    def __call__(self, text: Any, place: str) -> Fraction:
        if not isinstance(text, str):
            raise InputError(f'{place} must be a number such as "85/22"')
        check_time()
        try:
            value = parse_number(text, MAX_STORED_BYTES)
            self._added_bits += max(bit_length(value) - 4 * len(text), 0)
            require_total_size(self._added_bits)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        return value


def _crossed(entry: Any, place: str) -> tuple[str, str] | None:
    match entry:
        case None:
            return None
        case {"row": str(name)} if len(entry) == 1:
            return "row", name
        case {"column": str(name)} if len(entry) == 1:
            return "column", name
    raise InputError(f"{place} must name one row or one column")


def check(
    model: Model,
    certificate: AnyCertificate | PathLike,
    *,
    widen: Number = None,
    widen_rows: Number = None,
    time_limit: Number = None,
) -> Check:
    """Decide exactly whether a certificate proves its claim about a model.

    certificate: that of any result, or the path of a JSON one.
    widen, widen_rows: as they were given to `solve`.
    time_limit: seconds, after which `TimeoutError` is raised.

    The result is true or false, and its `reason` names the first condition that fails.

    >>> verdict = check(problem1(), Certificate("optimal", 0, x={"x1": 1}))
    >>> bool(verdict), verdict.reason
    (False, 'the objective at x is 1, not the value claimed')
    """
    if certificate is None:
        return Check(False, "there is no certificate")
    with limited_to(time_limit, "the certificate was not checked"):
        if isinstance(certificate, str | os.PathLike):
            certificate = read_certificate(certificate)
        if not isinstance(certificate, AnyCertificate):
            raise TypeError("expected a path, or a Certificate such as `result.certificate`")
        verdict = check_certificate(
            Widening.asked(widen, widen_rows).applied_to(model), certificate
        )
    if not verdict and isinstance(certificate, Certificate) and certificate.moved:
        about = f"the certificate is about its result's `model`, {which_model(certificate)}"
        return Check(False, f"{verdict.reason}; {about}")
    return verdict
