"""Writes a proof within the command's time limit."""

import time
from argparse import Namespace
from pathlib import Path

from cpc_mp.cli.output import NO_ANSWER, Failures, tell
from cpc_mp.core.clock import OutOfTime, seconds_of, time_limit, without_time_limit
from cpc_mp.model.model import Model
from cpc_mp.proof.storage import EXPORTED, AnyCertificate

_LEAST_SECONDS = 0.5  # which a proof gets even when the solve has used up the time


def write_proof(model: Model, proof: AnyCertificate, path: str, arguments: Namespace) -> None:
    """JSON is quick, and is always written, so that no proof need be lost."""
    from cpc_mp.proof.exports.languages import write_certificate

    seconds = seconds_of(arguments.time_limit) if Path(path).suffix.lower() in EXPORTED else None
    if seconds is not None:
        seconds = max(arguments.started + seconds - time.monotonic(), _LEAST_SECONDS)
    try:
        with without_time_limit(), time_limit(seconds):
            write_certificate(model, proof, path)
    except OutOfTime:
        tell(f"no {path}: stopped at the time limit; JSON would be quicker")
        Failures.status = max(Failures.status, NO_ANSWER)
