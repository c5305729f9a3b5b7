"""The paper's cases (a), (b) and (c), against the status that a certificate proves."""

from typing import NamedTuple

from cpc_mp.core.clock import OutOfTime
from cpc_mp.exact.linalg.sparse import transposed
from cpc_mp.interior.cone.start import ExtendedProblem, cases_of
from cpc_mp.interior.forms import Equalities
from cpc_mp.model.items import Column, Row
from cpc_mp.model.model import Model
from cpc_mp.solver.result import Result
from cpc_mp.solver.solve import solve
from cpc_mp.theory.arithmetic.point import Point

# Where (b) and (c) both hold, (b) is right: an infeasible problem cannot be unbounded.
_STATUS = {"a": "optimal", "b": "infeasible", "bc": "infeasible", "c": "unbounded"}


class Verdict(NamedTuple):
    holds: bool | None
    is_promised: bool
    note: str


def judge_verdict(model: Model, extended: ExtendedProblem, last: Point, in_cone: bool) -> Verdict:
    """The cases speak of the extended problem's optimum, and a run reads them off its last point.

    So both are compared with the status. Only the run's reading can be the run's fault.
    """
    proved, optimum = _solved(model), _solved(_as_model(extended.data))
    if not (proved.certificate and optimum.status == "optimal"):
        return Verdict(None, True, "the status could not be proved")
    artificial, last_row = optimum.model.columns[-1].name, optimum.model.rows[-1].name
    # Since g_(n+1) = -h u_(m+1), case (c) shows in the multiplier of the last row.
    at_optimum = cases_of(bool(optimum.x[artificial]), bool(optimum.y.get(last_row)))
    at_end = extended.verdicts(last.x.tolist(), last.g.tolist())
    status = f"the model is proved {proved.status}"
    if _STATUS[at_optimum] != proved.status:
        note = f"d or h is too small: the extended optimum gives {_cases(at_optimum)}, but {status}"
        return Verdict(False, False, note)
    if _STATUS[at_end] == proved.status:
        if not in_cone:
            return Verdict(None, True, "the last iterate is infeasible or outside the cone")
        return Verdict(True, True, f"{_cases(at_end)}, and {status}")
    note = f"the last iterate suggests {_cases(at_end)}, but {status}"
    if in_cone:
        return Verdict(None, True, f"{note}: a smaller gap or a larger d will settle it")
    return Verdict(False, True, note)


def _solved(model: Model) -> Result:
    result = solve(model, algorithm="auto", highs=False, floats="decimal")
    if result.status == "time_limit":
        raise OutOfTime
    return result


def _as_model(data: Equalities) -> Model:
    columns = [Column(f"x{j}", cost) for j, cost in enumerate(data.c)]
    rows = [
        Row(f"u{i}", {f"x{j}": value for j, value in row.items()}, data.b[i], data.b[i])
        for i, row in enumerate(transposed(data.columns, len(data.b)))
    ]
    return Model(columns, rows)


def _cases(letters: str) -> str:
    return " and ".join(f"({letter})" for letter in letters)
