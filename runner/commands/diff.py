"""Show how two scenarios, runs or archives differ."""

import argparse
import itertools
from typing import Any

from ._shared import add_config_dirs, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "first", metavar="A", help="a scenario file, a scenario's name, a run's folder or an archive"
    )
    parser.add_argument("second", metavar="B", help="another")
    add_config_dirs(parser)


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {_shown(entry)}" for name, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_shown, value)) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "(none)" if value in (None, "") else str(value)


def main(args: argparse.Namespace) -> int:
    from ..diff import diff

    differences = diff(args.first, args.second, config_dirs=args.config_dirs)
    lines = [f"From {args.first} to {args.second}" if differences else "No differences."]
    for part, entries in itertools.groupby(differences, lambda entry: entry.part):
        lines += ["", part.capitalize()]
        lines += [f"  {entry.key}: {_shown(entry.first)} -> {_shown(entry.second)}" for entry in entries]
    print(printable("\n".join(lines)))
    return 0
