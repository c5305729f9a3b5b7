"""A journal as a file: versioned JSON with a checksum, every number bit for bit."""

from collections.abc import Callable, Iterable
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
from cpc_mp.interior.iterate import Anchor, Iterate
from cpc_mp.model.model import Model, fingerprint
from cpc_mp.solver.journal import Journal, Segment, StoredSegment
from cpc_mp.solver.options import Options

_FORMAT = ChecksummedFormat("checkpoint", version=1, key="state")
_SEGMENTS = "legs"  # the key that version 1 has for them
_LETTERS = {BASIC: "B", LOWER: "L", UPPER: "U", NONBASIC_FREE: "F"}
_LONGEST_SHIFT = 10**8  # bits; far beyond any iterate


def attach_checkpoint(
    journal: Journal, path: PathLike, model: Model, options: Options, **others: str
) -> None:
    """Make the journal save to `path`, and first load the run that is there, if any."""
    if options.method and options.method.rule is not None:
        raise InputError("a checkpoint cannot hold the state of a rule: run it without one")
    identity = {"model": fingerprint(model), "options": options.describe() | others}
    if Path(path).exists():
        with _FORMAT.reading(path) as state:
            _require_same_run(path, state, identity)
            _load(journal, state, len(model.columns) + len(model.rows))
    journal.save = partial(_save, journal, path, identity)


def _save(journal: Journal, path: PathLike, identity: dict[str, Any]) -> None:
    segments = [_encode_segment(label, segment) for label, segment in journal.segments]
    segments += [segment.text for segment in journal.stored]
    state = identity | {_SEGMENTS: segments, "trace": journal.trace or []}
    state |= {"findings": journal.findings, "minors": "all" * journal.tries_all_minors}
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
    journal.findings = str(state.get("findings", ""))
    journal.tries_all_minors = bool(state.get("minors"))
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


def _segment_loader(segment: dict[str, Any]) -> Callable[[Backend], Segment]:
    """Parse now, so that damage shows before the run, and round when the back end is known."""
    previous, last = _iterate_loader(segment["previous"]), _iterate_loader(segment["last"])
    memory = tuple(map(float.fromhex, segment["memory"]))
    rest = memory, str(segment["ending"]), str(segment["cause"])
    return lambda backend: Segment(previous(backend), last(backend), *rest)


def _iterate_loader(text: dict[str, Any]) -> Callable[[Backend], Iterate]:
    k, centring_steps = int(text["k"]), int(text["centring_steps"])
    vectors, scalars = [_decode(text[key]) for key in "xug"], _decode(text["mu, gap, lambdas"])
    load_anchor = _iterate_loader(text["anchor"]) if "anchor" in text else None
    basis = list(map(int, text["basis"].split())) if "basis" in text else None

    def load(backend: Backend) -> Iterate:
        x, u, g = map(backend.vector, vectors)
        mu, gap, *lambdas = map(backend.number, scalars)
        point = Iterate(k, x, u, g, mu, gap, tuple(lambdas), centring_steps)
        if load_anchor:
            vars(point)["anchor"] = Anchor(load_anchor(backend), basis)
        return point

    return load


def _encode_iterate(point: Iterate) -> dict[str, Any]:
    text: dict[str, Any] = {
        "k": str(point.k),
        "centring_steps": str(point.centring_steps),
        **{key: _encode(getattr(point, key)) for key in "xug"},
        "mu, gap, lambdas": _encode([point.mu, point.gap, *point.lambdas]),
    }
    if point.anchor:
        text["anchor"] = _encode_iterate(point.anchor.point)
        if point.anchor.basis is not None:
            text["basis"] = " ".join(map(str, point.anchor.basis))
    return text


def _encode(values: Iterable[Scalar]) -> str:
    """Each as <hexadecimal integer>p<e>, which is that integer times 2^-e."""
    ratios = map(binary_value, values)
    return " ".join(f"{r.numerator:x}p{r.denominator.bit_length() - 1}" for r in ratios)


def _decode(text: str) -> list[mpq]:
    pairs = [word.split("p") for word in text.split()]
    if any(int(shift) > _LONGEST_SHIFT for _, shift in pairs):
        raise ValueError
    return [mpq(mpz(digits, 16), mpz(1) << int(shift)) for digits, shift in pairs]
