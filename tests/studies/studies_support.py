"""Running the commands, in this process and as processes of their own."""

import csv
import io
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

from cpc_mp.cli import main

PATIENCE = 120  # seconds; only a hang takes this long
# Two quick runs, and then one that takes hours.
ENDLESS = ["compare", "problem1", "problem2", "problem5", "--m", "400", "--algorithm", "A"]


def command(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def saved_rows(path):
    return records(path.read_text()) if path.exists() else []


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


@contextmanager
def started(*arguments):
    """In a process group of its own, as a shell would start it."""
    with psutil.Popen(
        [sys.executable, "-m", "cpc_mp", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
