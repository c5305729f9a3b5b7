"""A journal as a file: versioned JSON with a checksum, every number bit for bit."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from gmpy2 import mpq, mpz

from cpc_mp.core.errors import InputError
from cpc_mp.core.files import PathLike
from cpc_mp.core.rationals import binary_value
from cpc_mp.core.stored import ChecksummedFormat
from cpc_mp.core.text import quoted
from cpc_mp.exact.program import BASIC, LOWER, NONBASIC_FREE, UPPER, Basis
from cpc_mp.interior.backends.protocol import Backend, Scalar
from cpc_mp.interior.iterate import Iterate
from cpc_mp.model.model import Model, fingerprint
from cpc_mp.solver.journal import Journal, Segment, StoredSegment

_FORMAT = ChecksummedFormat("checkpoint", version=1, key="state")
_SEGMENTS = "legs"  # the key that version 1 has for them
_LETTERS = {BASIC: "B", LOWER: "L", UPPER: "U", NONBASIC_FREE: "F"}
_LONGEST_SHIFT = 10**8  # bits; far beyond any iterate


def attach_checkpoint(
    journal: Journal, path: PathLike, model: Model, options: dict[str, str]
) -> None:
    """Make the journal save to `path`, and first load the run that is there, if any."""
    identity = {"model": fingerprint(model), "options": options}
    if Path(path).exists():
        with _FORMAT.reading(path) as state:
            _require_same_run(path, state, identity)
            _load(journal, state, len(model.columns) + len(model.rows))
    journal.save = partial(_save, journal, path, identity)


def _save(journal: Journal, path: PathLike, identity: dict[str, Any]) -> None:
    segments = [_encode_segment(label, segment) for label, segment in journal.segments]
    segments += [segment.text for segment in journal.stored]
    state = identity | {_SEGMENTS: segments, "trace": journal.trace or []}
    if basis := journal.basis:
        state["basis"] = "".join(map(_LETTERS.__getitem__, basis.sides))
        state["witness"] = "" if basis.witness is None else str(basis.witness)
    _FORMAT.write(path, state)


def _require_same_run(path: PathLike, state: dict[str, Any], identity: dict[str, Any]) -> None:
    if state["model"] != identity["model"]:
        raise InputError(f"the checkpoint {path} belongs to another model")
    stored, given = state["options"], identity["options"]
    for name in sorted(stored.keys() | given.keys()):
        if stored.get(name) != given.get(name):
            was, now = (quoted(options.get(name, "default")) for options in (stored, given))
            raise InputError(f"the checkpoint {path} has other options: {name} {was}, not {now}")


def _load(journal: Journal, state: dict[str, Any], size: int) -> None:
    journal.stored = [
        StoredSegment(segment["label"], _segment_loader(segment), segment)
        for segment in state[_SEGMENTS]
    ]
    if "basis" in state:
        journal.basis = _decode_basis(state["basis"], state["witness"], size)
    if state["trace"]:
        journal.trace = list(map(str, state["trace"]))


def _decode_basis(letters: str, witness: str, size: int) -> Basis:
    side_of = {letter: side for side, letter in _LETTERS.items()}
    if len(letters) != size or (witness and int(witness) not in range(size)):
        raise ValueError
    return Basis([side_of[letter] for letter in letters], int(witness) if witness else None)


def _encode_segment(label: str, segment: Segment) -> dict[str, Any]:
    return {
        "label": label,
        "previous": _encode_iterate(segment.previous),
        "last": _encode_iterate(segment.last),
        "memory": [value.hex() for value in segment.memory],
        "ending": segment.ending,
        "cause": segment.cause,
    }


def _segment_loader(segment: dict[str, Any]) -> partial[Segment]:
    """Parse now, so that damage shows before the run, and round when the back end is known."""
    points = [
        {
            key: int(text) if key in ("k", "centring_steps") else _decode(text)
            for key, text in p.items()
        }
        for p in (segment["previous"], segment["last"])
    ]
    memory = tuple(map(float.fromhex, segment["memory"]))
    return partial(_rounded_segment, points, memory, str(segment["ending"]), str(segment["cause"]))


def _rounded_segment(
    points: list[dict[str, Any]],
    memory: tuple[float, ...],
    ending: str,
    cause: str,
    backend: Backend,
) -> Segment:
    def iterate(point: dict[str, Any]) -> Iterate:
        x, u, g = (backend.vector(point[key]) for key in "xug")
        mu, gap, *lambdas = map(backend.number, point["mu, gap, lambdas"])
        return Iterate(point["k"], x, u, g, mu, gap, tuple(lambdas), point["centring_steps"])

    return Segment(iterate(points[0]), iterate(points[1]), memory, ending, cause)


def _encode_iterate(point: Iterate) -> dict[str, str]:
    return {
        "k": str(point.k),
        "centring_steps": str(point.centring_steps),
        **{key: _encode(getattr(point, key)) for key in "xug"},
        "mu, gap, lambdas": _encode([point.mu, point.gap, *point.lambdas]),
    }


def _encode(values: Iterable[Scalar]) -> str:
    """Each as <hexadecimal integer>p<e>, which is that integer times 2^-e."""
    ratios = map(binary_value, values)
    return " ".join(f"{r.numerator:x}p{r.denominator.bit_length() - 1}" for r in ratios)


def _decode(text: str) -> list[mpq]:
    pairs = [word.split("p") for word in text.split()]
    if any(int(shift) > _LONGEST_SHIFT for _, shift in pairs):
        raise ValueError
    return [mpq(mpz(digits, 16), mpz(1) << int(shift)) for digits, shift in pairs]
