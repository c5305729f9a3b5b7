import os
import signal
import subprocess
import sys

import pytest
from studies_support import (
    ENDLESS,
    PATIENCE,
    command,
    has_ended,
    records,
    saved_rows,
    started,
    wait_until,
)

GRID = ["compare", "problem1", "problem2", "problem3", "--algorithm", "C4,D4,B", "--gap", "1e-9"]
GRID += ["--d", "1e5", "--dps", "40"]


@pytest.mark.sampled(3)
@pytest.mark.parametrize(("jobs", "finished"), [(1, 1), (1, 5), (2, 3)])
def test_a_killed_study_resumes_to_the_same_rows(capsys, tmp_path, jobs, finished):
    path = tmp_path / "runs.csv"
    arguments = [*GRID, "--jobs", jobs, "--csv", path, "--times"]
    with started(*arguments) as process:
        wait_until(lambda: len(saved_rows(path)) >= finished)
        process.kill()
        assert process.communicate(timeout=PATIENCE) == ("", "")
    survivors = saved_rows(path)
    assert finished <= len(survivors) < 9

    status, _, err = command(capsys, *arguments)
    assert status == 0
    assert "resumed from" in err
    resumed = saved_rows(path)
    assert all(row in resumed for row in survivors)  # with their seconds, so none was run again
    for row in resumed:
        del row["seconds"]
    assert resumed == records(command(capsys, *GRID, "--format", "csv")[1])
    assert not (tmp_path / "runs.csv.checkpoint").exists()


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_shows_what_had_finished_and_leaves_no_worker(tmp_path, jobs):
    path = tmp_path / "runs.csv"
    with started(*ENDLESS, "--jobs", jobs, "--csv", path) as process:
        wait_until(lambda: len(saved_rows(path)) == 2)
        assert process.stderr.readline().startswith("warning: this run will take about")
        workers = process.children()
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 130
    assert err == "note: 2 of 3 runs had finished; the same command resumes\ninterrupted\n"
    assert out.count("optimal") == len(saved_rows(path)) == 2
    assert [has_ended(worker) for worker in workers] == [True] * (jobs > 1) * jobs


def test_ctrl_c_while_the_workers_start():
    with started(*ENDLESS, "--jobs", 2) as process:
        workers = wait_until(process.children)
        wait_until(lambda: "cpc_mp.processes.worker" in workers[0].cmdline())
        os.killpg(process.pid, signal.SIGINT)
        _, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, err.splitlines()[-1]) == (130, "interrupted")
    assert "Traceback" not in err
    assert all(map(has_ended, workers))


def test_busy_workers_end_with_a_killed_parent(tmp_path):
    path = tmp_path / "runs.csv"
    with started(*ENDLESS, "--jobs", 2, "--csv", path) as process:
        wait_until(lambda: len(saved_rows(path)) == 2)
        workers = process.children()
        process.kill()
    assert len(workers) == 2
    wait_until(lambda: all(map(has_ended, workers)))


def test_dying_workers_fail_only_their_own_runs(tmp_path):
    path = tmp_path / "runs.csv"
    grid = ["problem5", "problem1", "problem2", "--m", "400,401", "--algorithm", "A"]
    with started("compare", *grid, "--jobs", 2, "--csv", path) as process:
        wait_until(lambda: len(process.children()) == 2)
        workers = process.children()
        wait_until(lambda: all("cpc_mp.processes.worker" in w.cmdline() for w in workers))
        for worker in workers:
            worker.kill()
        out, err = process.communicate(timeout=PATIENCE)
    assert [row["status"] for row in saved_rows(path)] == ["failed", "failed", "optimal", "optimal"]
    assert out.count("the worker process was killed by signal 9") == 2
    assert (process.returncode, err) == (1, "note: the same command tries the failed runs again\n")


def test_jobs_works_in_a_script_without_a_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import cpc_mp\nprint(cpc_mp.compare(cpc_mp.problem1(), jobs=2).ok)\n")
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=PATIENCE)
    assert (run.stdout, run.stderr) == ("True\n", "")
