"""The versioned JSON files that the solver stores, and the hashes that tie them to their model."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from cpc_mp.core.errors import InputError
from cpc_mp.core.files import PathLike, write_atomically
from cpc_mp.core.limits import MAX_STORED_BYTES
from cpc_mp.core.text import quoted


class NumberToken(str):
    """A JSON number as it was spelled: never rounded to a float, and of any length."""


def read_stored(path: PathLike, kind: str, *versions: int) -> dict[str, Any]:
    """The object in a file whose "format" is "cpc_mp <kind>"."""
    try:
        too_large = Path(path).stat().st_size > MAX_STORED_BYTES
        with Path(path).open("rb") as file:
            data = b"" if too_large else b"".join(_chunks(file))
        if too_large or len(data) > MAX_STORED_BYTES:
            raise InputError(f"it is larger than the limit of {MAX_STORED_BYTES >> 20} MiB")
        content = json.loads(
            data,
            object_pairs_hook=_without_repeats,
            parse_int=NumberToken,
            parse_float=NumberToken,
            parse_constant=NumberToken,
        )
    except OSError as error:
        raise InputError(f"cannot read the {kind} {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged or is not a JSON {kind}: {error}") from None
    if not isinstance(content, dict) or content.get("format") != f"cpc_mp {kind}":
        raise InputError(f"{path} is not a cpc_mp {kind}")
    if content.get("version") not in [str(version) for version in versions]:
        raise InputError(
            f"{path} is a {kind} of version {quoted(str(content.get('version')))}; "
            f"this release reads version {' or '.join(map(str, versions))}"
        )
    return content


def _chunks(file: Any) -> list[bytes]:
    """Up to just past the limit, since a pipe has no size to ask for."""
    chunks: list[bytes] = []
    while len(chunks) <= MAX_STORED_BYTES >> 20 and (chunk := file.read(2**20)):
        chunks.append(chunk)
    return chunks


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise InputError(f"the key {quoted(key)} appears twice")
        content[key] = value
    return content


def checksum(state: dict[str, Any]) -> str:
    """The state holds no JSON numbers, so it is spelled the same after reading."""
    import hashlib  # it loads OpenSSL, which most runs do without

    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()


class ChecksummedFormat(NamedTuple):
    kind: str
    version: int
    key: str  # of the part that the checksum covers

    def write(self, path: PathLike, part: dict[str, Any]) -> None:
        header = {"format": f"cpc_mp {self.kind}", "version": self.version}
        content = header | {"sha256": checksum(part), self.key: part}
        write_atomically(path, json.dumps(content) + "\n")

    @contextmanager
    def reading(self, path: PathLike) -> Iterator[dict[str, Any]]:
        """Give the part to a block that decodes it. Any fault becomes an `InputError`."""
        try:
            yield self._read(path)
            return
        except InputError as error:
            fault = str(error)
        except (KeyError, TypeError, ValueError, AttributeError):
            fault = f"the {self.kind} {path} is damaged"
        raise InputError(f"{fault}. It is left as it is: remove it or name another") from None

    def _read(self, path: PathLike) -> dict[str, Any]:
        if not Path(path).is_file():
            raise InputError(f"the {self.kind} {path} is not a regular file")
        content = read_stored(path, self.kind, self.version)
        part = content.get(self.key)
        if not isinstance(part, dict) or content.get("sha256") != checksum(part):
            raise InputError(f"the {self.kind} {path} is damaged: its checksum does not match")
        return part
