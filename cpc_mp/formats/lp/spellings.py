"""The two ways to divide an LP file into tokens: as a formula is typed, or only at blanks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cpc_mp.core.clock import timed
from cpc_mp.formats.decoding import lines_of
from cpc_mp.formats.draft import Draft
from cpc_mp.formats.lp.comments import tex_command
from cpc_mp.formats.lp.tokens import RELATIONS, Spelling, Tokens, matches

# Every repeat is possessive, which keeps the scan linear on a word of any length.
_IN_NAME = r"[^\s+\-*^<>=:\[\]]"
_INDEX = r"\[[^\s\[\]*^<>=]*+\]"
_NAME = rf"{_IN_NAME}++(?:{_INDEX}{_IN_NAME}*+)*+"
_IN_BARE_NAME = r"[^\s+\-*^<>=:\[\](),;/]"
_BARE_NAME = rf"{_IN_BARE_NAME}(?:{_IN_BARE_NAME}|{_INDEX}|\([^\s()+\-*^<>=]*+\)|/(?=[^\W\d]))*+"

_MANTISSA = r"(?:[0-9]++(?:[.,][0-9]++|\.)?|\.[0-9]++)"  # with a comma, to be refused by name
_E_EXPONENT = r"[eE][+-]?[0-9]++"
_D_EXPONENT = rf"[dD][+-]?[0-9]++(?:(?!{_IN_NAME})|(?=/[0-9]|[),;]++$))"
_DECIMAL = rf"(?:[0-9]*+\.[0-9]++D[+-]?[0-9]++|{_MANTISSA}(?:{_E_EXPONENT}|{_D_EXPONENT})?)"
NUMERAL_WITHOUT_D = rf"{_MANTISSA}(?:{_E_EXPONENT})?(?:/{_MANTISSA}(?:{_E_EXPONENT})?)?"
# Digits in groups, as in `1,000.5` or `1_000`, are one token, to be refused by name.
GROUPED = r"[0-9]++(?:(?:[.,_'\u2019][0-9]++){2,}+|[_'\u2019][0-9]++)"

_OPENING = 4096  # characters


def _token_pattern(name: str) -> re.Pattern[str]:
    return re.compile(
        rf"""
          ^(?![/;,.]){_NAME}(?:-{_NAME})*+(?=:)  # a label, which the colon sets apart
        | (?i:^semi-continuous$|^multi-objectives$)
        | {GROUPED} | {_DECIMAL}(?:/{_DECIMAL})?
        | (?![/(),;]){name}
        | <=|=<|>=|=>|==|->|\*\*|\S
        """,
        re.VERBOSE,
    )


_TOKEN, _BARE_TOKEN = _token_pattern(_NAME), _token_pattern(_BARE_NAME)
_ENDS_IN_PUNCTUATION = re.compile(r"(?:[,;/]|/[0-9.]++)$")
_NUMERAL = re.compile(NUMERAL_WITHOUT_D)
_SIGNED_VALUE = re.compile(rf"([+-])({NUMERAL_WITHOUT_D}|(?i:inf|infinity))")
_TERM = re.compile(rf"(?:{_NAME}:)?[+-]?(?:{_MANTISSA})?{_NAME}")
_OPERATORS = frozenset({*RELATIONS, *"+-*/^[]:", "->"})
_NUMBER_BEFORE_LABEL = re.compile(rf"(\s(?>{_DECIMAL}(?:/{_DECIMAL})?))(?={_IN_NAME}++:)")
_COMMENT_AFTER_BLANK = re.compile(r"(?<!\S)\\")


def _split_typed(word: str) -> list[str]:
    """A name may hold `( ) , ; /`, so they are punctuation only where no name would have them."""
    if word.isidentifier() or word[0] == "\\":
        return [word]
    if word.isascii() and word.replace(".", "", 1).isdigit():
        return [word]
    parts = matches(_TOKEN, word)
    unlabelled = parts[2:] if parts[1:2] == [":"] else parts
    if any(len(part) > 1 and _holds_punctuation(part) for part in timed(unlabelled)):
        return matches(_BARE_TOKEN, word)
    return parts


def _holds_punctuation(token: str) -> bool:
    if not _is_typed_name(token):
        return False
    return token.count("(") != token.count(")") or bool(_ENDS_IN_PUNCTUATION.search(token))


def _is_typed_name(token: str) -> bool:
    return token[0] not in "0123456789.+-*^<>=:[]/;,()\\"


def _split_spaced(word: str) -> list[str]:
    if signed := _SIGNED_VALUE.fullmatch(word):
        return list(signed.groups())
    if ":" not in word or word[0] == "\\":
        return [word]
    if word.endswith(":") and not word.endswith("::"):  # a label may hold colons of its own
        return [word[:-1], ":"] if word != ":" else [word]
    return [part for part in re.split("(:)", word) if part]


def _is_spaced_name(token: str) -> bool:
    return token not in _OPERATORS and token[0] != "\\" and not _NUMERAL.fullmatch(token)


TYPED = Spelling(_split_typed, _is_typed_name)
SPACED = Spelling(_split_spaced, _is_spaced_name)


def holds_arithmetic(word: str) -> bool:
    """Whether `TYPED` finds a coefficient or an operator in what `SPACED` takes for one name."""
    if word.isidentifier():
        return False
    return any(
        _is_spaced_name(part) and (part[0] in "0123456789." or not re.fullmatch(_NAME, part))
        for part in _split_spaced(word)
    )


def code_lines(text: str, spelling: Spelling, draft: Draft) -> Iterator[tuple[int, str]]:
    """Each line's number and its text up to a comment, which the draft keeps.

    A command of TeX stays as the line's last word, so that it is refused where it stands.
    """
    is_typed = spelling is TYPED
    for number, line in enumerate(lines_of(text), 1):
        code, command = line, ""
        if "\\" in line:
            code, *rest = line.split("\\", 1) if is_typed else _COMMENT_AFTER_BLANK.split(line, 1)
            for comment in rest:
                command = tex_command(code, comment, draft, number)
                draft.comments.append((number, comment.strip()))
        if ":" in code:  # a label and its colon become one word
            code = ":".join(part.rstrip() for part in code.split(":"))
            if is_typed:  # only a label that opens its line may begin with a digit
                code = _NUMBER_BEFORE_LABEL.sub(r"\1 ", code.lstrip())
        yield number, f"{code} {command}" if command else code


class Origin(NamedTuple):
    """A program that puts blanks between all tokens, and so can write names such as `a-b`."""

    program: str
    opening: str
    leaves_out_ones: bool = False  # so that `2x` and `7` may be its names, with the coefficient 1

    def is_clear(self, word: str, tokens: Tokens) -> bool:
        """Whether a word of several tokens cannot be one of its names."""
        parts = tokens.words[word]
        has_relation = self is not GUROBI and not RELATIONS.keys().isdisjoint(parts)
        is_term = not self.leaves_out_ones and bool(_TERM.fullmatch(word))
        return has_relation or is_term or _split_spaced(word) == parts


GUROBI = Origin("Gurobi", r"(?im)^\s*+\\\s*+LP\s++format\s++\S++\s++for\s++model\s++browsing", True)
_ORIGINS = (
    GUROBI,
    Origin("HiGHS", r"(?i)\A\s*+\\ File written by HiGHS"),
    Origin("GLPK", r"\A\s*+\\\* Problem: "),
    Origin("CPLEX", r"\A\s*+\\ENCODING="),
    Origin("PuLP", r"\A\s*+\\\* \S*+ \*\\\s++M(?:in|ax)imize\s*\n[^\s:]++:", True),
)


# These write only names that a formula can hold. The last is the opening of our own files.
_OTHER_HEADING = re.compile(
    r"""\s*+\\(?:
          \*\ Source\ Pyomo\ model | \ Generated\ by\ MPModelProtoExporter | \ SCIP\ STATISTICS
        | \ This\ file\ has\ been\ generated\ by\ DOcplex | \ File\ written\ by\ MOSEK
        | Problem\ name:.*+\n(?:\\.*+\n|\n)*+M(?:in|ax)imize\ *+\n\ ?_*+(?i:obj)\w*+:
    )""",
    re.VERBOSE,
)

_JUMP = re.compile(r"m(?:in|ax)imize\nobj: .*+\nsubject to\n")  # which has no comment


def has_heading_of_program(text: str) -> bool:
    is_jump = _JUMP.match(text) and "\nBounds\n" in text
    return bool(origin_of(text) or _OTHER_HEADING.match(text) or is_jump)


def origin_of(text: str) -> Origin | None:
    opening = text[:_OPENING]
    if "\\" not in opening:
        return None
    return next((origin for origin in _ORIGINS if re.search(origin.opening, opening)), None)
