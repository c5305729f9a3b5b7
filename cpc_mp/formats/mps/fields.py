"""The words that MPS reserves, and how a data line divides into fields."""

from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import Draft

MAXIMIZES = {
    stem + ending: stem == "MAX"
    for stem in ("MIN", "MAX")
    for ending in ("", "IMIZE", "IMISE", "IMUM")
}
OPENING_SECTIONS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
REFUSED_SECTIONS = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "QUADS"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "SOS constraints"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
}
SKIPPED_AFTER_END = ("IMPORTANCES", "PRIORITIES", "BRANCH")  # these guide a search for integers
RESERVED = frozenset(
    {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", "MARKER"}
    | {*MAXIMIZES, *OPENING_SECTIONS, *REFUSED_SECTIONS}
)


def fixed_fields(line: str) -> list[str]:
    """The non-empty fields, which start in columns 2, 5, 15, 25, 40 and 50."""
    fields = [line[1:3], line[4:12], line[14:22]]
    gaps = line[:1] + line[3:4] + line[12:14] + line[22:24]
    rest = line[24:].split()
    if len(rest) <= 1:
        fields += rest  # a last number may run past its field
    else:
        fields += [line[24:38], line[39:47], line[49:]]
        gaps += line[38:39] + line[47:49]
    if gaps.strip() or "\t" in line.rstrip():
        raise InputError(
            f"{quoted(line.strip())} is out of line with the fixed columns "
            "that names with blanks need"
        )
    return [field for field in map(str.strip, fields) if field]


def is_inside_name(line: str, at: int) -> bool:
    """Whether that character continues a name in the third or the fifth field."""
    return any(start < at < start + 8 and line[start:at].strip() for start in (14, 39))


def wrong_fields(fields: list[str], expected: str) -> InputError:
    return InputError(f"expected {expected}, found {quoted(' '.join(fields), 80)}")


class FirstSet:
    """Picks the first of the named sets in RHS, RANGES or BOUNDS."""

    def __init__(self) -> None:
        self.first: str | None = None
        self.current: str | None = None

    def includes(self, name: str | None) -> bool:
        """A line without a set name continues the set above it."""
        self.current = name or self.current
        self.first = self.first or name
        return self.current == self.first


def require_set_name(name: str, draft: Draft) -> None:
    """For the name of a set that a row or a column has too."""
    if not name.upper().startswith(("RHS", "RNG", "RANGE", "BND", "BOUND")):
        edits = "if it names the set, rename that, and otherwise give each entry its own line"
        draft.doubt(f"{quoted(name)} stands where the name of a set does; {edits}")
