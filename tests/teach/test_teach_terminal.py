"""What a class sees on a projector's terminal."""

import pytest

from cpc_mp.cli import main


@pytest.mark.parametrize(
    "words",
    ["problem2", "problem1 --algorithm E --gap 1e-120", "klee-minty", "klee-minty --algorithm C4"],
)
def test_the_log_of_a_run_fits_80_columns(capsys, words):
    assert main(["solve", *words.split(), "-v"]) == 0
    assert max(map(len, "".join(capsys.readouterr()).splitlines())) <= 80
