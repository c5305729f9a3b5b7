"""Writes a certificate in the language that an extension names."""

import warnings
from pathlib import Path

from cpc_mp.core.errors import InputError, InputWarning
from cpc_mp.core.files import PathLike, write_atomically
from cpc_mp.core.limits import MAX_STORED_BYTES
from cpc_mp.model.model import Model, require_rational
from cpc_mp.model.widening import Widening
from cpc_mp.proof.certificate import Certificate, is_rational
from cpc_mp.proof.check import check_certificate
from cpc_mp.proof.exports.argument import arguments
from cpc_mp.proof.exports.assistants import coq_text, lean_text
from cpc_mp.proof.exports.coq_for_all import coq_for_all_text
from cpc_mp.proof.exports.latex import Latex
from cpc_mp.proof.exports.readable import Markdown, PlainText
from cpc_mp.proof.exports.script import script_text
from cpc_mp.proof.exports.vipr import vipr_text
from cpc_mp.proof.storage import EXPORTED, AnyCertificate, json_text

_FOR_READERS = {".txt": PlainText, ".md": Markdown, ".tex": Latex}
_FOR_MACHINES = {
    ".py": ("a proof script", script_text),
    ".vipr": ("VIPR", vipr_text),
    ".v": ("Coq", coq_text),
    ".lean": ("Lean", lean_text),
}


def write_certificate(model: Model, certificate: AnyCertificate, path: PathLike) -> None:
    """Write the `certificate` of a `model` to `path`, in the language that its extension names.

    .txt, .md, .tex: a proof to read. .v, .lean: a theorem for Coq or Lean 4. .vipr: VIPR.
    .py: a script that checks itself. Any other gives JSON, which `check` reads.

    >>> result = solve(problem1())
    >>> write_certificate(result.model, result.certificate, "proof.json")
    >>> bool(check(problem1(), "proof.json"))
    True
    """
    if not isinstance(certificate, AnyCertificate):
        raise InputError(f"cannot write {path}: it needs the `certificate` of a proved result")
    if model.widened is None and isinstance(certificate, Certificate):
        model = Widening.of(certificate).applied_to(model)
    if (suffix := Path(path).suffix.lower()) in EXPORTED:
        write_atomically(path, _exported(model, certificate, suffix))
        return
    write_atomically(path, text := json_text(model, certificate))
    if len(text) > MAX_STORED_BYTES:
        limit = f"the {MAX_STORED_BYTES >> 20} MiB that check reads"
        warnings.warn(f"{path} is written, but is larger than {limit}", InputWarning, stacklevel=2)


def _exported(model: Model, certificate: AnyCertificate, suffix: str) -> str:
    if isinstance(certificate, Certificate) and certificate.balls is not None:
        if suffix != ".py":
            raise InputError(
                "a proof for enclosed data is written only as JSON, or as a .py script"
            )
    elif suffix in _FOR_MACHINES:
        require_rational(model, language := _FOR_MACHINES[suffix][0], suffix in (".py", ".v"))
        if not (isinstance(certificate, Certificate) and is_rational(certificate)):
            raise InputError(f"{language} needs a certificate in `Fraction`s, with no parameter")
    if not (verdict := check_certificate(model, certificate)):
        raise InputError(f"the certificate is no proof, and is not written: {verdict.reason}")
    if suffix in _FOR_MACHINES and isinstance(certificate, Certificate):
        if model.for_all and suffix == ".v":
            return coq_for_all_text(model, certificate)
        return _FOR_MACHINES[suffix][1](model, certificate)
    pieces = arguments(model, certificate)
    return _FOR_READERS[suffix]().document(model, getattr(certificate, "parameter", None), pieces)
