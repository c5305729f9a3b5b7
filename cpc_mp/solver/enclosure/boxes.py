"""The box around a point in which every choice of the data keeps some lines on their sides."""

from collections.abc import Collection, Container, Iterable, Mapping
from contextlib import suppress
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from cpc_mp.core.clock import check_time, timed
from cpc_mp.exact.linalg.arithmetic import Arithmetic
from cpc_mp.exact.linalg.blocks import triangular_blocks
from cpc_mp.exact.linalg.elimination import Elimination, Singular
from cpc_mp.exact.linalg.solve import LinearSystem
from cpc_mp.exact.linalg.sparse import transposed_by_key
from cpc_mp.proof.checker import Values
from cpc_mp.proof.checker_balls import Box, Line, contraction, misses

Lines = Mapping[str, Line]
Matrix = dict[Any, dict[Any, Any]]

NONBASIC = mpq(1, 2**80)  # the freedom of such an unknown
_SPARE_BITS = 192  # for the spread of the preferences, and for cancellation
_WIDTH_BITS = 40
_GROWTH, _ROUNDING = 1 + 2**-16, 1 + 2**-24  # of a width; the latter covers the error of its sums
_MOST_SWEEPS = 400  # enough unless the balls come within a few per cent of a singular matrix


def box_around(
    lines: Lines,
    point: Values,
    held: Values,
    freedom: Values,
    dependent: Collection[str],
    bits: int,
    is_in_basis: bool,
) -> Box | None:
    """It moves the unknowns of most `freedom`. The `dependent` lines are reduced by those held."""
    errors = misses(lines, point, held)
    if not any(errors.values()):
        return Box()
    rows, blocks = _square_part({k: lines[k].middles for k in held}, freedom, bits, is_in_basis)
    inverse: Matrix = {}
    for block in timed(blocks):
        inverse |= _inverse(rows, block, bits)
    with gmpy2.context(precision=_WIDTH_BITS):
        gains: Matrix = {j: _floats(contraction(lines, j, inverse)) for j in timed(inverse)}
        moves = {j: mpfr(sum(abs(w) * errors[k] for k, w in inverse[j].items())) for j in inverse}
        widths = _fixed_point(blocks, gains, moves)
        scales = _fixed_point(blocks, gains, dict.fromkeys(inverse, mpfr(1)))
    if widths is None or scales is None:
        return None
    less = _reductions(lines, rows, [key for key in sorted(dependent) if key not in rows], widths)
    return Box({k: held[k] for k in rows}, inverse, widths, scales, less)


def _floats(values: Values) -> dict[str, mpfr]:
    return {name: mpfr(value) for name, value in sorted(values.items()) if value}


def _square_part(
    rows: Mapping[str, Values], freedom: Values, bits: int, is_in_basis: bool
) -> tuple[Matrix, list[Any]]:
    """A largest set of independent rows, on as many unknowns, and its triangular blocks.

    Rows that a basis has on their sides are independent on its unknowns.
    """

    def part(keys: Iterable[str], names: Container[str]) -> Matrix:
        return {k: {j: a for j, a in rows[k].items() if a and j in names} for k in timed(keys)}

    square = part(rows, {j for j, room in freedom.items() if room > NONBASIC})
    if is_in_basis and len(columns := transposed_by_key(square)) == len(rows):
        with suppress(Singular):
            return square, triangular_blocks(square, columns)
    field = Arithmetic.rounded(bits + _SPARE_BITS)
    with field.active():
        places = {j: place for place, j in enumerate(freedom)}  # since names hash by chance
        scaled = (
            {places[j]: mpfr(a) * freedom[j] for j, a in row.items()}
            for row in part(rows, freedom).values()
        )
        steps = Elimination(dict(enumerate(scaled)), field, field.small(0.8)).steps
    keys, names = list(rows), list(freedom)
    square = part((keys[step.column] for step in steps), {names[step.row] for step in steps})
    return square, triangular_blocks(square, transposed_by_key(square))


def _inverse(rows: Matrix, block: list[Any], bits: int) -> Matrix:
    if len(block) == 1:
        [(k, j)] = block
        return {j: {k: mpq(1) / rows[k][j]}}
    from flint import arb_mat

    from cpc_mp.fields.balls import ball, exactly, flint_setting

    keys, names = zip(*block, strict=True)
    places, matrix = {j: place for place, j in enumerate(names)}, arb_mat(len(block), len(block))
    with flint_setting("prec", bits):
        for i, k in enumerate(keys):
            for j in rows[k].keys() & places.keys():
                matrix[i, places[j]] = ball(mpq(rows[k][j]))
        found = matrix.solve(matrix**0, nonstop=True, algorithm="approx").tolist()
    with flint_setting("prec", bits // 2):
        short = ([exactly(+a) if a.is_finite() else mpq(0) for a in row] for row in timed(found))
        return {j: dict(zip(keys, row, strict=True)) for j, row in zip(names, short, strict=True)}


def _fixed_point(blocks: list[Any], gains: Matrix, moves: Values) -> Values | None:
    """A little more than the least v >= gains v + moves, block by block."""
    v = dict.fromkeys(gains, mpfr(0))
    for block in blocks:
        for _ in range(_MOST_SWEEPS):
            check_time()
            is_settled = True
            for _, j in block:
                need = sum((gain * v[name] for name, gain in gains[j].items()), moves[j])
                if need * _ROUNDING > v[j]:
                    v[j], is_settled = need * _GROWTH, False
            if is_settled:
                break
        else:
            return None
    return {j: mpq(value) for j, value in v.items()}


def _reductions(lines: Lines, rows: Matrix, keys: list[str], widths: Values) -> Matrix:
    """The exact multiples of the held rows that leave these lines without a moving unknown."""
    keys = [key for key in keys if any(map(widths.get, lines[key].middles))]
    if not keys:
        return {}
    held, places = list(rows), {j: place for place, j in enumerate(widths)}

    def indexed(row: Values) -> dict[int, mpq]:
        return {places[j]: mpq(a) for j, a in row.items() if a and j in places}

    system = LinearSystem.of_regular(dict(enumerate(map(indexed, rows.values()))))
    found = (system.solve(indexed(lines[key].middles)) for key in timed(keys))
    return {key: {held[k]: w for k, w in ws.items()} for key, ws in zip(keys, found, strict=True)}
