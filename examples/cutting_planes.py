"""Gomory's cutting planes, in exact arithmetic, each round solved from the one before.

In doubles these cuts soon go wrong, because they depend on the fractional parts of the tableau.
"""

from math import floor

from cpc_mp import Column, Model, Row, solve

model = Model(
    [Column("tents", 11), Column("stoves", 7), Column("lamps", 5)],
    [
        Row("weight", {"tents": 9, "stoves": 5, "lamps": 4}, upper=41),
        Row("space", {"tents": 4, "stoves": 7, "lamps": 2}, upper=33),
        Row("money", {"tents": 3, "stoves": 2, "lamps": 6}, upper=29),
    ],
    maximize=True,
)


def weights(result, name):
    """The combination of the tight rows in which this is the only basic column."""
    basis = result.basis
    tight = [row for row in result.model.rows if basis.rows[row.name] != "basic"]
    equations = []
    for column, status in basis.columns.items():
        if status == "basic":
            entries = {row.name: row.coefficients.get(column, 0) for row in tight}
            equations.append(Row(column, entries, int(column == name), int(column == name)))
    return solve(Model([Column(row.name, lower=None) for row in tight], equations)).x


def gomory_cut(result, name, label):
    """Add up the rows with the weights' fractional parts. Whole x >= 0 let us round all down."""
    parts = [(result.model.row(row), weight % 1) for row, weight in weights(result, name).items()]
    entries = {
        column: floor(sum(part * row.coefficients.get(column, 0) for row, part in parts))
        for column in result.x
    }
    return Row(label, entries, upper=floor(sum(part * row.upper for row, part in parts)))


result = solve(model)
print(f"without cuts: {result.objective}")
while fractional := [name for name, value in result.x.items() if value.denominator > 1]:
    cut = gomory_cut(result, fractional[0], f"cut{len(model.rows) - 2}")
    model = model.with_rows(cut)
    result = solve(model, guess=result)
    missed = f"the last point missed it by {result.guess.row_violation}"
    print(f"{cut.name}: {result.objective}; {missed}; pivots: {result.pivots}")
print("whole numbers:", ", ".join(f"{value} {name}" for name, value in result.x.items()))
