"""Two programs that always have an optimum, which tells whether another program has one."""

from gmpy2 import mpq

from cpc_mp.forms.program import ONE, ZERO, Bound, Program


def feasibility_program(program: Program) -> Program:
    """Minimise t >= 0, where t = 1 mends every row at a point within the column bounds.

    If the optimum is positive, its multipliers are a Farkas vector. There is a single t so that
    a vertex gives a small set of conflicting rows.
    """
    n = program.n
    activity = [ZERO] * program.m
    for j, column in enumerate(program.columns):
        if value := _nearest(ZERO, program.lower[j], program.upper[j]):
            for i, a in column.items():
                activity[i] += a * value
    shortfall = {
        i: _nearest(value, program.lower[n + i], program.upper[n + i]) - value
        for i, value in enumerate(activity)
    }
    return Program(
        [*program.columns, {i: value for i, value in shortfall.items() if value}],
        [ZERO] * n + [ONE],
        [*program.lower[:n], ZERO, *program.lower[n:]],
        [*program.upper[:n], None, *program.upper[n:]],
    )


def ray_program(program: Program) -> Program:
    """Minimise c'r >= -1 over the directions r that no bound stops. The optimum is -1 or 0."""
    return Program(
        [
            column | {program.m: cost} if cost else column
            for column, cost in zip(program.columns, program.cost, strict=True)
        ],
        program.cost,
        [*(None if bound is None else ZERO for bound in program.lower), -ONE],
        [*(None if bound is None else ZERO for bound in program.upper), None],
    )


def _nearest(value: mpq, lower: Bound, upper: Bound) -> mpq:
    if lower is not None and value < lower:
        return lower
    return upper if upper is not None and value > upper else value
