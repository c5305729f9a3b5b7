"""What follows a backslash in an LP file: a comment, or a command of TeX that was pasted."""

import re

from cpc_mp.core.clock import timed
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import Draft

# Hardly a comment would begin with one of these.
_SYMBOL = re.compile(
    r"""
      n?[lg]eq?(?:q|slant)? | eqslant\w+ | [lg]t | ll | gg | neq? | (?:prec|succ)(?:eq)? | approx
    | equiv | simeq | coloneqq | notin | subseteq | forall | cdot | times | div | ast | pm | mp
    | [bp]mod | [cdt]?frac | sqrt | infty | [lcvd]dots | dots[bcm] | q?quad | [lr]?[vV]ert
    | [lr](?:floor|ceil|angle|brace|brack) | [bB]igg?[lr] | math(?:bb|bf|rm|it|cal|sf) | boldsymbol
    | (?:display|text)style | nonumber | notag | (?:[lL]eft|[rR]ight)arrow | land | lor
    | wedge | vee | implies | iff | newline | cr | hfill
    | (?i:alpha|beta|gamma|delta|zeta|eta|iota|kappa|lambda|mu|nu|xi|tau|upsilon|chi|psi|omega)
    | (?:var)?(?i:epsilon|theta|pi|rho|sigma|phi) | ell
    """,
    re.VERBOSE,
)
# A comment might, so these are commands only before a formula.
_WORD = re.compile(
    r"""
      max | min | sum | prod | int | log | ln | exp | sin | cos | tan | abs | in | to | not | mid
    | left | right | over | bar | hat | tilde | vec | dots | text | item | top | star | [bB]igg?
    | [,;:!|$%&(\[{]
    """,
    re.VERBOSE,
)
_COMMAND = re.compile(r"[A-Za-z]++|\S?")
_LETTERS = r"(?<![\w\\])[^\W\d_]{2,}+\b"
_PROSE = re.compile(rf"{_LETTERS},?\s++{_LETTERS}")
_OPERAND = re.compile(r"\\[A-Za-z]++|(\w)")
_RELATION = re.compile(r"[<>=≤≥]")
_BEFORE_OPERAND = re.compile(r"[A-Za-z]{2,}+\s++[\w(]")
_LONGEST_LOOK = 200  # characters


def tex_command(code: str, comment: str, draft: Draft, line: int) -> str:
    """The command that the backslash between `code` and `comment` opens, or else nothing.

    A comment that may hide the rest of a statement is a doubt.
    """
    name = _COMMAND.findall(comment[:_LONGEST_LOOK])[0]
    is_tight = code[-1:].isdigit()
    rest, code = comment[len(name) : _LONGEST_LOOK], code.strip()
    if name.isalpha() and rest.startswith("{"):
        is_command = True
    elif _SYMBOL.fullmatch(name):
        is_command = not _PROSE.match(rest.lstrip()) or bool(code and not _RELATION.search(code))
    elif _WORD.fullmatch(name):
        if name.isalpha():
            is_attached = rest.startswith(tuple("_^([|\\"))
        elif name in "([{" and not re.search(r"[<>=\\]", rest):
            return ""  # a remark in brackets, such as the number of a row
        else:
            is_attached = bool(code) and name in ",;:!$%" and not _PROSE.search(rest)
        # An objective may be commented out. If it is the only one, it will be missed.
        is_command = is_attached or (
            _is_formula(rest) and (bool(code) or name not in ("max", "min"))
        )
    else:
        is_command = False
        if _RELATION.search(code):  # then only a further statement can be hidden
            is_marked = name == "\\" or code[-1] == "," or bool(_BEFORE_OPERAND.match(comment))
            may_hide = is_marked and bool(_RELATION.search(rest))
        else:
            may_hide = name.isalpha() or "\\" in name + rest
        if code and may_hide and (_is_formula(rest) or (is_tight and rest.strip().isidentifier())):
            text = quoted("\\" + comment.rstrip())
            edits = "write it without TeX, or put a blank after the \\ of a comment"
            draft.doubt(f"{text} may be TeX or a comment; {edits}", line)
    return "\\" + name if is_command else ""


def _is_formula(text: str) -> bool:
    if _PROSE.search(text) or not any(_OPERAND.findall(text)):
        return False
    return bool(re.search(r"[+<>=≤≥\\]|\s-", text)) or not re.search(_LETTERS, text)


def read_comments(draft: Draft) -> str:
    """Other writers keep the model's name in a comment. Returns the constant of GLPK's."""
    constant = "0"
    for line, comment in timed(draft.comments):
        text = comment
        if comment.startswith("*"):
            text, _, rest = (part.strip() for part in comment[1:].partition("*\\"))
            if rest and not rest.startswith("\\"):
                edits = "move it to a line of its own, or put another \\ before it"
                draft.doubt(
                    f"{quoted(rest)} is within a comment, which ends its line; {edits}", line
                )
            if text.startswith("constant term ="):
                constant = text.partition("=")[2].strip()
        if heading := re.match(r"Problem(?: name)?:", text):
            draft.name = draft.name or text[heading.end() :].strip()
    return constant
