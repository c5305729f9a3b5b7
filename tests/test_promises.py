"""What programs and stored files rely on. Add to these lists, but never take away or reorder."""

import dataclasses
import inspect
import re
import shutil
import typing
from pathlib import Path

import pytest
from families import runge

import cpc_mp
from cpc_mp.pulp import ExactSolver

STORED = Path(__file__).parent / "stored"
RUN = "algorithm theta beta dps backend d h gap"
SOLVE = f"{RUN} start exact max_iterations time_limit checkpoint trace highs guess widen"
SOLVE += " widen_rows progress floats digits"
SIGNATURES = {
    "CentralPath": f"model * {RUN} start",
    "Certificate": "status objective x y ray crossed widened rows_only notes moved "
    "bound limit strict for_all balls",
    "Column": "name cost lower upper * strict",
    "Model": "columns rows * maximize constant name for_all",
    "Row": "name coefficients lower upper * strict",
    "check": "model certificate * widen widen_rows time_limit",
    "conflict": f"model * {SOLVE}",
    "compare": "problems * verify jobs executor checkpoint algorithm theta dps beta backend "
    "d h gap start exact max_iterations time_limit",
    "explain": f"model path * others {RUN} time_limit",
    "info": f"model * {RUN}",
    "iterates": f"model * {RUN} start",
    "klee_minty": "m",
    "linprog": f"c A_ub b_ub A_eq b_eq bounds method callback options x0 integrality "
    f"* rounded {SOLVE}",
    "maximize": f"objective constraints * parameter {SOLVE}",
    "minimize": f"objective constraints * parameter {SOLVE}",
    "parametric": f"model t lower upper * {RUN} time_limit highs progress",
    "bound": "model y * time_limit",
    "variability": "model columns * jobs executor highs progress time_limit",
    "for_all": "relation interval",
    "ball": "middle radius",
    "face": "result * time_limit",
    "shorten": "result claim * time_limit",
    "plot_gap": f"model ax * others step start {RUN} time_limit",
    "plot_products": f"model ax * step start {RUN} time_limit",
    "plot_region": f"model ax * side step start turn {RUN} time_limit",
    "problem1": "",
    "problem2": "",
    "problem3": "",
    "problem4": "m",
    "problem5": "m",
    "ranges": "result",
    "read": "path * relax parameter strict",
    "read_certificate": "path",
    "solve": f"model * {SOLVE}",
    "to_mpmath": "answer dps",
    "tropical": "r t",
    "verify": f"model iterates * {RUN} start max_iterations time_limit checkpoint",
    "write": "model path",
    "write_basis": "result path",
    "write_certificate": "model certificate path",
}
FIELDS = {
    "Result": "model status message objective x y ray certificate iterations centring_steps gap "
    "algorithm backend dps notes source pivots margin start bound",
    "Iterate": "k x u g mu gap lambdas centring_steps",
}
PULP = "gapRel gapAbs presolve cuts strong options warmStart keepFiles path threads logPath "
PULP += "timeMode maxNodes maxMemory randomSeed"
STUDY = "verify format csv checkpoint jobs scheduler"
FLAGS = {
    "solve": f"m t relax strict {RUN} start json no-exact certificate trace checkpoint "
    "max-iterations time-limit v no-highs guess basis ranges conflict widen widen-rows "
    "parameter plot shorten claim face solution rows show variability jobs",
    "check": "m t relax strict json widen widen-rows time-limit parameter multipliers certificate",
    "info": "m t relax strict algorithm theta beta dps d h gap json time-limit",
    "convert": "m t relax strict dual",
    "verify": f"m t relax strict {RUN} start json max-iterations time-limit checkpoint",
    "table": f"rows columns dps backend {STUDY}",
    "compare": f"m t relax strict {RUN} start no-exact max-iterations time-limit times plot "
    f"{STUDY} bounds",
    "explain": f"m t relax strict {RUN} o others time-limit picture step start turn",
}
JSON_KEYS = {
    "solve problem1": "status message objective x y reduced_costs ray iterations centring_steps "
    "gap algorithm backend dps notes source pivots activities basis widened margin guess "
    "ranges conflict rows_only start bound short face variability relaxed moved "
    "enclosure touching",
    "info problem1": "rows columns nonzeros m n M M_is_exact L L_expression d h algorithm theta "
    "beta gap iteration_bound digits_needed sharp_beta sharp_iteration_bound M_lower L_lower "
    "submatrix_rows submatrix_columns submatrix_is_checked",
    "check problem2 certificate-1.json": "valid reason status objective widened rows_only relaxed "
    "bound",
    "verify problem1": "ok status message algorithm iterations n dps notes theta beta least_alpha "
    "largest_move claims sharp_beta iteration_bound sharp_iteration_bound",
}
CLAIM_KEYS = "name holds outcome expected statement note checked failures margin margin_at "
CLAIM_KEYS += "counterexample"
CLAIMS = "start feasible cone rate alpha iteration_bound ordering ordering_literal verdict "
CLAIMS += "step sharp_rate"
INFO_FIELDS = (
    "m n M M_is_exact L d h algorithm theta beta gap iteration_bound digits_needed sharp_beta "
    "sharp_iteration_bound M_lower L_lower submatrix submatrix_rows submatrix_columns "
    "submatrix_is_checked"
)
REPORT_FIELDS = (
    "claims status message iterations algorithm theta beta n dps least_alpha largest_move notes "
    "sharp_beta iteration_bound sharp_iteration_bound"
)


def parameters(function):
    """Names in order, with * before the keyword-only ones, and typed options spelled out."""
    words = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD) and "*" not in words:
            words.append("*")
        if parameter.kind == parameter.VAR_KEYWORD:
            words += typing.get_args(parameter.annotation)[0].__annotations__
        else:
            words.append(parameter.name)
    return " ".join(words)


def test_the_public_names():
    errors = {"InputError", "InputWarning", "TooFewDigits"}
    assert set(cpc_mp.__all__) == SIGNATURES.keys() | FIELDS.keys() | errors
    assert issubclass(cpc_mp.InputError, ValueError)
    assert issubclass(cpc_mp.InputWarning, UserWarning)
    assert issubclass(cpc_mp.TooFewDigits, ArithmeticError)
    assert parameters(ExactSolver) == f"mip msg timeLimit * {SOLVE} {PULP}"


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments(name):
    assert parameters(getattr(cpc_mp, name)) == SIGNATURES[name]


@pytest.mark.parametrize("name", FIELDS)
def test_fields(name):
    fields = {field.name for field in dataclasses.fields(getattr(cpc_mp, name))}
    assert {field for field in fields if not field.startswith("_")} == set(FIELDS[name].split())


@pytest.mark.parametrize("command", FLAGS)
def test_flags(cli, capsys, command):
    with pytest.raises(SystemExit):
        cli(command, "--help")
    usage = capsys.readouterr().out.split("\n\n")[0]
    assert set(re.findall(r"(?<![\w-])--?([\w-]+)", usage)) == {
        "h",
        "digits",
        *FLAGS[command].split(),
    }


@pytest.mark.parametrize("words", JSON_KEYS)
def test_json_keys(cli, words):
    shutil.copy(STORED / "certificate-1.json", ".")
    content = cli(*words.split(), "--json").json
    assert set(content) == set(JSON_KEYS[words].split())
    for claim in content.get("claims", []):
        assert set(claim) == set(CLAIM_KEYS.split())


def test_the_claims_and_the_attributes_of_info_and_verify():
    facts, report = cpc_mp.info(cpc_mp.problem1()), cpc_mp.verify(cpc_mp.problem1(), gap=1)
    for found, names in ((facts, INFO_FIELDS), (report, REPORT_FIELDS)):
        assert {field.name for field in dataclasses.fields(found)} == set(names.split())
    assert {claim.name for claim in report.claims} == set(CLAIMS.split())


def test_what_follows_from_an_answer():
    result = cpc_mp.solve(cpc_mp.problem2(), algorithm="auto", guess={})
    found = cpc_mp.ranges(result)
    clash = result.model.with_rows(cpc_mp.Row("never", {"x1": 1}, upper=-1))
    graded = "objective objective_error worst_row row_violation worst_column bound_violation"
    for item, names in (
        (result, "reduced_costs activities basis guess widened"),
        (result.model, "column row with_columns with_rows without_rows widened"),
        (result.basis, "columns rows"),
        (result.guess, graded),
        (cpc_mp.solve(clash).margin, "size relative is_rounding least_widening"),
        (found, "costs rows notes"),
        (found.costs["x1"], "lower upper value may_be_wider"),
    ):
        assert set(names.split()) <= set(dir(item))


def test_a_certificate_of_format_1_still_proves_its_claim():
    certificate = cpc_mp.read_certificate(STORED / "certificate-1.json")
    assert (certificate.objective, certificate.x["x2"]) == (-150, 150)
    assert cpc_mp.check(cpc_mp.problem2(), certificate)


def test_a_checkpoint_of_format_1_still_resumes(cli):
    shutil.copy(STORED / "checkpoint-1.json", "run.json")
    done = cli("solve", "problem2", "--dps", 30, "--checkpoint", "run.json", "--json", "-v")
    assert done.err.splitlines()[1].split()[0] == "20"
    assert (done.json["objective"], done.json["iterations"]) == ("-150", 70)


def test_a_checkpoint_of_the_quick_route_in_format_1_still_resumes(cli):
    shutil.copy(STORED / "checkpoint-1-auto.json", "run.json")
    cpc_mp.write(runge(12), "runge.mps")
    done = cli("solve", "runge.mps", "--checkpoint", "run.json", "--json", "-v")
    iterations = [line.split()[0] for line in done.err.splitlines() if line.split()[0].isdigit()]
    assert (iterations[0], done.json["source"]) == ("4", "interior")
    assert done.json["objective"] == cli("solve", "runge.mps", "--json").json["objective"]


def test_an_option_may_stand_between_the_model_and_its_certificate(cli):
    assert cli("solve", "problem5", "--m", 5, "--certificate", "proof.json").status == 0
    assert "496" in cli("check", "problem5", "--m", 5, "proof.json").out


def test_the_message_of_a_widened_model():
    thirds = cpc_mp.linprog([1, 1, 1], A_eq=[[1, 1, 1]], b_eq=[1], bounds=(0, 1 / 3), widen=1e-9)
    assert thirds.message == "optimal once widened by 1e-9, proved exactly"
