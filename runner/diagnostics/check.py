"""The outcome of one self-check."""

from collections.abc import Sequence
from dataclasses import dataclass

MOST_LISTED = 5


@dataclass(frozen=True)
class Check:
    name: str  # the warning's code, should it fail
    passed: bool
    message: str


def listed(items: Sequence[str]) -> str:
    if len(items) > MOST_LISTED:
        items = [*items[: MOST_LISTED - 1], f"{len(items) - MOST_LISTED + 1} more"]
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else items[0]
