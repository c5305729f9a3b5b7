"""Results go to standard output, and all else to standard error."""

import json
import sys
from collections.abc import Iterable
from typing import Any

from cpc_mp.base.text import printable

ANSWERED, NO_ANSWER, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130  # exit statuses


def show(lines: Iterable[str]) -> None:
    print("\n".join(map(printable, lines)))


def show_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=1))


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def labelled(pairs: Iterable[tuple[str, str]], indent: str = "") -> list[str]:
    """Two aligned columns."""
    rows = [(printable(label), text) for label, text in pairs]
    width = min(max((len(label) for label, _ in rows), default=0), 32)
    return [f"{indent}{label:{width}}  {text}" for label, text in rows]
