"""Output files are written whole or not at all."""

import os
import stat
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cpc_mp.core.errors import InputError, InputWarning

PathLike = str | os.PathLike[str]

_MOST_LINKS = 40


def require_writable(path: PathLike) -> None:
    """Raise now, before any work, if `write_atomically(path, ...)` would fail."""
    try:
        if Path(path).is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if (descriptor := _descriptor(path)) is not None:
            os.write(descriptor, b"")
        elif Path(path).exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        elif not is_stream(path):
            draft = _draft_beside(_target(path))
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _cannot_write(path, error) from None


def require_apart(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """Raise now if an output cannot be written, or would replace an input or another output."""
    taken = {_identity(0 if path == "-" else path) for path in inputs if path}
    for path in (path for path in outputs if path is not None):
        require_writable(path)
        if (identity := _identity(path)) in taken and (os.path.isfile(path) or not is_stream(path)):
            raise InputError(f"cannot write {path}: this command already uses that file")
        if not is_stream(path):
            taken.add(identity)


def _identity(path: PathLike | int) -> object:
    """The same for every name of one file."""
    try:
        return os.stat(path)[1:3]
    except (OSError, ValueError):
        return path if isinstance(path, int) or "\0" in str(path) else os.path.realpath(path)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one step, so that a crash leaves either the old or the new content."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if (descriptor := _descriptor(path)) is not None:
            with suppress(OSError, AttributeError):
                sys.stdout.flush()  # what was printed earlier comes first
            with open(descriptor, "wb", closefd=False) as file:
                file.write(data)
        elif is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(_target(path), data)
    except OSError as error:
        raise _cannot_write(path, error) from None


@contextmanager
def warning_on_failure(told: set[str]) -> Iterator[None]:
    """For saving work in hand, which goes on if that fails. Each failure is told once."""
    try:
        yield
    except InputError as error:
        if str(error) not in told:
            told.add(str(error))
            warnings.warn(str(error), InputWarning, stacklevel=3)


def _descriptor(path: PathLike) -> int | None:
    """The open descriptor that the path stands for, as /dev/stdout does for 1.

    To open such a path anew would empty the file behind it, even one that is being appended to.
    """
    step = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(step)
        if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(name)
        if not os.path.islink(step):
            break
        step = os.path.join(os.path.realpath(folder), os.readlink(step))
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.isfile(path) and os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _target(path: PathLike) -> Path:
    """The file that the path leads to, which need not exist yet."""
    with suppress(FileNotFoundError):
        os.stat(path)  # This reports a loop of links as an OSError, which `resolve` does not.
    return Path(path).resolve()


def _replace(target: Path, data: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def is_stream(path: PathLike) -> bool:
    """A pipe, a device or an open descriptor must be written to, never replaced."""
    return _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")


def _cannot_write(path: PathLike, error: OSError) -> InputError:
    missing = isinstance(error, FileNotFoundError)
    cause = "its folder does not exist" if missing else error.strerror
    return InputError(f"cannot write {path}: {cause}")
