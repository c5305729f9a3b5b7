"""Walks through the statements of an lp_solve file: the objective, relations and declarations."""

import re
from functools import partial

from cpc_mp.core.clock import check_time
from cpc_mp.core.text import quoted
from cpc_mp.formats.draft import LOWER, UPPER, Draft, Reader, Values, unsupported
from cpc_mp.formats.lp.ambiguous_words import Doubts, check_numbering
from cpc_mp.formats.lp.bounds import BINARY, ColumnBounds, Sides
from cpc_mp.formats.lp.constants import Constants
from cpc_mp.formats.lp.tokens import END_OF_FILE, RELATIONS, Spelling, Tokens
from cpc_mp.formats.lp_solve.relations import Relations
from cpc_mp.formats.lp_solve.spelling import (
    AS_READ,
    AS_WRITTEN,
    LpSolveExpressions,
    LpSolveVariables,
    at_declaration,
    code_lines,
    is_written_by_lp_solve,
)

_DECLARED = {
    "free": Sides({LOWER: None, UPPER: None}),
    "int": Sides(),
    "bin": BINARY,
    "binary": BINARY,
}
_COMMENT_IN_NAME = re.compile(r"(?<!\S)[^\s/;]++/[*/]\S*+")


def lp_solve_readers(text: str) -> list[Reader]:
    """lp_solve writes names that it would not read back, so its own files get a second try."""
    by_program = is_written_by_lp_solve(text)
    spellings = [AS_READ, AS_WRITTEN] if by_program else [AS_READ]
    return [partial(_read, spelling=spelling, by_program=by_program) for spelling in spellings]


def _read(text: str, draft: Draft, *, spelling: Spelling, by_program: bool) -> None:
    code, formulas = (
        code_lines(text, spelling, draft),
        Constants.of(text, draft, by_program=by_program),
    )
    tokens = Tokens(code, spelling, draft, is_typed=not by_program, formulas=formulas)
    draft.by_program = by_program and not tokens.has_tight_coefficient
    _Reader(tokens, draft, by_program=by_program).read(text)
    if by_program and spelling is AS_READ and (word := _COMMENT_IN_NAME.search(text)):
        edits = "put a blank before a comment, and otherwise rename it or write MPS"
        line = text.count("\n", 0, word.start()) + 1
        draft.doubt(f"{quoted(word[0])} is one name if lp_solve wrote it; {edits}", line)


class _Reader:
    def __init__(self, tokens: Tokens, draft: Draft, *, by_program: bool) -> None:
        self._tokens = tokens
        self._draft = draft
        self._by_program = by_program
        values = Values(draft)
        variables = LpSolveVariables(tokens, draft, is_typed=not by_program, by_program=by_program)
        self._variables = variables
        self._expressions = LpSolveExpressions(tokens, draft, values, variables)
        self._bounds = ColumnBounds(draft)
        self._relations = Relations(
            tokens, draft, values, variables, self._expressions, self._bounds
        )

    def read(self, text: str) -> None:
        tokens, draft = self._tokens, self._draft
        self._read_objective()
        while tokens.peek() != END_OF_FILE:
            check_time()
            if not self._by_program and tokens.skip_conjunction():
                continue
            if at_declaration(tokens):
                self._read_declaration()
            elif tokens.peek() != ";":
                self._relations.read()
            tokens.expect(";", "a semicolon")
        draft.rows += self._relations.rows.named("R")
        self._bounds.finish()
        self._check_doubts(text)

    def _read_objective(self) -> None:
        tokens, draft = self._tokens, self._draft
        sense = tokens.keyword()[0]
        draft.maximize = sense != "minimize"
        if sense in ("minimize", "maximize"):
            tokens.take()
            tokens.skip(":")
        if tokens.peek() != ";":
            objective = self._expressions.read()
            draft.costs, draft.constant = objective.coefficients, objective.constant
        if sense not in ("minimize", "maximize") and any(draft.costs.values()):
            edits = "write max: or min: before it"
            draft.doubt(f"lp_solve's releases differ on this objective; {edits}", tokens.lines[0])
        if self._by_program and tokens.is_numeral(tokens.peek(-1)):
            del self._expressions.constants[-1:]  # the one place where lp_solve writes a constant
        tokens.expect(";", "+, - or the semicolon that ends the objective")

    def _read_declaration(self) -> None:
        tokens, draft = self._tokens, self._draft
        word = tokens.take()
        kind = word.lower()
        while tokens.peek() != ";":
            check_time()
            if kind not in _DECLARED:
                is_set = kind.startswith("sos")
                raise unsupported(
                    word, "SOS constraints" if is_set else "semi-continuous variables"
                )
            if kind != "free":
                draft.require_relax(word)
            if tokens.peek() not in tokens.names:
                raise tokens.unexpected("a variable or a semicolon")
            name = tokens.take()
            if name in draft.columns:
                self._bounds.replace(name, _DECLARED[kind])
            elif kind != "int" and not draft.by_program:
                edits = "spell it as the rows do and declare it below them, or delete it"
                draft.doubt(f"{quoted(name)} is in no row above, nor in the objective; {edits}")
            tokens.skip(",")

    def _check_doubts(self, text: str) -> None:
        doubts, expressions = Doubts(self._tokens, self._draft, self._variables), self._expressions
        doubts.check_names()
        if self._by_program:
            doubts.check_divided_words("lp_solve", self._is_one_term)
            doubts.check_bare_numbers("lp_solve", expressions.constants)
        else:
            self._variables.has_unlabelled_row = True
            doubts.check_typed(text, expressions.constants + expressions.sides)
            doubts.check_divided_names()
            check_numbering(self._tokens.items, self._draft, self._relations.numbered)

    def _is_one_term(self, word: str) -> bool:
        """Or the list of a declaration, which lp_solve writes without blanks."""
        parts = self._tokens.words[word]
        if word.rstrip(";") in self._draft.columns:  # such as -x, whose sign may be its own
            return word[0] not in "+-"
        is_list = set(parts[1::2]) <= {",", ";"}
        return parts == AS_WRITTEN.split(word) or is_list or not RELATIONS.keys().isdisjoint(parts)
