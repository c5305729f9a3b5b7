"""Several dialects share the extension .lp, so the content says which to try, and in what order."""

import re
from functools import partial

from cpc_mp.core.clock import timed
from cpc_mp.formats.draft import Draft, Reader
from cpc_mp.formats.lp.reader import read_lp
from cpc_mp.formats.lp.spellings import (
    GUROBI,
    SPACED,
    TYPED,
    Origin,
    code_lines,
    holds_arithmetic,
    origin_of,
)
from cpc_mp.formats.lp.tokens import (
    words_of,
)

# A comment, a row's name, or a statement after END, as only LINDO has them
_LINDO = re.compile(
    r"(?im)(?<!\S)!(?!=)|^[ \t]*+\w[\w.]*+[ \t]*+\)"
    r"|\bend\s++(?:free|s[lu]b|gin|int|inte|integer|title|leave)\b"
)


def lp_readers(text: str) -> list[Reader]:
    origin = origin_of(text)
    typed = partial(read_lp, spelling=TYPED, origin=origin)
    if origin:
        # The file may have been edited since. Only Gurobi itself would read `2x` as a name.
        spaced = partial(read_lp, spelling=SPACED, origin=origin)
        return [spaced, typed] if origin is GUROBI or _is_spaced(text, origin) else [typed, spaced]
    if _LINDO.search(text):
        from cpc_mp.formats.lindo import read_lindo

        return [*_typed_readers(text, typed), read_lindo]
    return _typed_readers(text, typed)


def _typed_readers(text: str, typed: Reader) -> list[Reader]:
    if ";" in text or text.lstrip().startswith("/"):
        from cpc_mp.formats.lp_solve.reader import lp_solve_readers

        return [*lp_solve_readers(text), typed]
    return [typed]


def _is_spaced(text: str, origin: Origin) -> bool:
    """Whether no word is a formula. If 2x may be a name, it is one unless x stands alone too."""
    words: set[str] = set()
    for _, code in code_lines(text, SPACED, Draft(relax=False)):
        words.update(words_of(code))
    formulas = filter(holds_arithmetic, timed(words))
    if not origin.leaves_out_ones:
        return not any(formulas)
    names = ([part for part in TYPED.split(word) if TYPED.is_name(part)] for word in formulas)
    return not any(map(words.issuperset, names))
