"""Walks through the sections of an LP file."""

from cpc_mp.core.clock import check_time, timed
from cpc_mp.core.errors import InputError
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import Draft, Values, is_number, unsupported
from cpc_mp.formats.lp.bounds import Bounds, doubt_lower_bound
from cpc_mp.formats.lp.comments import read_comments
from cpc_mp.formats.lp.constants import Constants
from cpc_mp.formats.lp.doubts import Doubts, check_numbering
from cpc_mp.formats.lp.expressions import Expressions
from cpc_mp.formats.lp.names import Variables
from cpc_mp.formats.lp.rows import Rows
from cpc_mp.formats.lp.spellings import TYPED, Origin, code_lines, has_heading_of_program
from cpc_mp.formats.lp.tokens import (
    END_OF_FILE,
    RELATIONS,
    SEPARATORS,
    Spelling,
    Tokens,
    at_section,
    take_header,
)


def read_lp(text: str, draft: Draft, *, spelling: Spelling, origin: Origin | None) -> None:
    is_typed, values = spelling is TYPED, Values(draft)
    formulas = (
        Constants.of(text, draft, by_program=has_heading_of_program(text)) if is_typed else None
    )
    if draft.parameter and not formulas:
        raise InputError("a file with a parameter must be typed, and this one is a program's")
    code = code_lines(text, spelling, draft)
    tokens = Tokens(code, spelling, draft, is_typed=is_typed, formulas=formulas)
    constant = read_comments(draft)
    draft.by_program = by_program = not is_typed or (
        has_heading_of_program(text) and not tokens.has_tight_coefficient()
    )
    # A heading with the model's name is a program's, and there `y.` is a name.
    drops_full_stops = not origin and not draft.name
    variables = Variables(
        tokens, draft, is_typed=is_typed, by_program=by_program, drops_full_stops=drops_full_stops
    )
    expressions = Expressions(tokens, draft, values, variables)
    rows = Rows(tokens, draft, values, variables, expressions)
    bounds = Bounds(tokens, draft, values, variables, expressions, splits_lists=is_typed)
    if not _Sections(tokens, draft, variables, expressions, rows, bounds).read():
        is_casual = variables.has_unlabelled_row or tokens.has_tight_coefficient()
        if by_program or not (is_casual or text.endswith("\n")):
            draft.doubt("the file may be cut short; if it is whole, add End", tokens.lines[-1])

    if not draft.constant and is_number(constant):  # or else it was added by hand
        draft.constant = values[constant]
    for name, line in timed((rows.meant_as_bounds | bounds.not_positive).items()):
        if name not in variables.signed:
            doubt_lower_bound(draft, name, line)

    doubts = Doubts(tokens, draft, variables)
    doubts.check_names()
    if not by_program:
        doubts.check_typed(text, expressions.constants + expressions.sides)
        check_numbering(tokens, draft, rows.numbered)
    if origin:
        doubts.check_divided_words(origin.program, lambda word: origin.is_clear(word, tokens))
        if origin.leaves_out_ones:
            doubts.check_bare_numbers(origin.program, expressions.constants)
    elif not by_program:
        doubts.check_divided_names()


class _Sections:
    def __init__(
        self,
        tokens: Tokens,
        draft: Draft,
        variables: Variables,
        expressions: Expressions,
        rows: Rows,
        bounds: Bounds,
    ) -> None:
        self._tokens = tokens
        self._draft = draft
        self._variables = variables
        self._expressions = expressions
        self._rows = rows
        self._bounds = bounds
        self._binaries: list[str] = []

    def read(self) -> bool:
        """Returns whether the file has its End."""
        tokens, draft = self._tokens, self._draft
        objective = read_objective(tokens, draft, self._expressions)
        section = "objective"
        while section != "end" and tokens.peek() != END_OF_FILE:
            section = self._read_section(section)
        if tokens.peek() != END_OF_FILE:
            raise InputError(f"{quoted(tokens.take())} comes after End")
        if objective in draft.columns:
            draft.line = draft.columns[objective]
            raise InputError(f"{quoted(objective)} names the objective, so it is not a variable")
        self._rows.finish()
        self._bounds.finish(self._binaries)
        return section == "end"

    def _read_section(self, previous: str) -> str:
        tokens = self._tokens
        trails_statement = not tokens.starts_line() and tokens.starts_line(1)
        section, header = take_header(tokens)
        if section in ("minimize", "maximize"):
            raise InputError(
                f"{quoted(header)} is out of place; several objectives are not supported"
            )
        if section == "rows" and previous != "objective":
            raise InputError(
                f"{quoted(header)} is out of place; "
                "a file has one objective, then one section of rows, then the rest"
            )
        if section in ("general", "binary") and trails_statement and at_section(tokens):
            self._draft.require_relax(header)  # as in `x, y >= 0, integer`
            if section == "binary":
                raise tokens.unexpected("the binary variables")
        while section != "end" and not at_section(tokens):
            check_time()
            self._read_statement(section, header)
        return section

    def _read_statement(self, section: str, header: str) -> None:
        if section in ("rows", "bounds") and self._tokens.skip_conjunction():
            return
        if section == "rows":
            label = self._tokens.label()
            if self._bounds.is_next_among_rows():
                self._bounds.read(among_rows=True)
            else:
                self._rows.read(label)
        elif section == "bounds":
            self._bounds.read(among_rows=False)
        elif section in ("general", "binary"):
            self._draft.require_relax(header)
            self._read_integers(section)
        else:
            raise unsupported(header, section)

    def _read_integers(self, section: str) -> None:
        tokens, draft = self._tokens, self._draft
        while not at_section(tokens):
            check_time()
            if not self._variables.is_next():
                raise tokens.unexpected("a variable on its own")
            name = self._variables.declare_in_bound(tokens.take())
            tokens.skip(*SEPARATORS)
            if section == "binary":
                self._binaries.append(name)
        if tokens.peek() in draft.columns and tokens.peek(1) != END_OF_FILE:
            raise InputError(f"{quoted(tokens.take())} is both a variable and a keyword; rename it")


def read_objective(tokens: Tokens, draft: Draft, expressions: Expressions) -> str:
    """Returns the z of `max z = ...`, or else an empty string."""
    if tokens.keyword()[0] not in ("minimize", "maximize"):
        raise tokens.unexpected("Minimize or Maximize")
    draft.maximize = take_header(tokens)[0] == "maximize"
    if tokens.peek().lower() == "multi-objectives":
        raise unsupported(tokens.take(), "several objectives")
    symbol = ""
    if not at_section(tokens):
        tokens.label()
        symbol = _take_symbol(tokens)
    if symbol or not (tokens.keyword()[1] > 1 or (tokens.starts_line() and at_section(tokens))):
        objective = expressions.read()
        draft.costs, draft.constant = objective.coefficients, objective.constant
        tokens.skip(*SEPARATORS, ".")
    if tokens.peek() == END_OF_FILE or tokens.keyword()[0]:
        return symbol
    if tokens.at_label() and _ends_without_relation(tokens):
        raise unsupported(tokens.take(), "several objectives")
    raise tokens.unexpected("+, - or Subject To")


def _take_symbol(tokens: Tokens) -> str:
    """Take `z =` or `f(x, y) =`."""
    symbol, length = tokens.peek(), 1
    if symbol not in tokens.names:
        return ""
    if tokens.peek(1) == "(":
        length = 2
        while tokens.peek(length) == "," or tokens.peek(length) in tokens.names:
            length += 1
        if tokens.peek(length) == ")":
            length += 1
    if tokens.peek(length) != "=":
        return ""
    tokens.at += length + 1
    return symbol


def _ends_without_relation(tokens: Tokens) -> bool:
    """Then the next statement is a second objective, and not a row that lacks its header."""
    return tokens.items[tokens.next_boundary(2)] not in RELATIONS
