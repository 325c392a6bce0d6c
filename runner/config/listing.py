"""What there is to choose from."""

import itertools
from pathlib import Path

from ...schemas.errors import Fault, InputError, suggest
from .compose import Folders
from .editors import GROUPS
from .files import decode, read_yaml
from .search import SearchPath


def list_options(group: str | None = None, *, config_dirs: Folders = ()) -> dict[str, dict[str, str]]:
    """Each group's options, with a line about each."""
    search = SearchPath.of(config_dirs)
    own = sorted(path.name for folder in search.folders for path in folder.glob("[!._]*/"))
    groups = {name: options for name in [*GROUPS, *own] if (options := search.options(name))}
    if group is not None:
        plurals = {"scenarios": "scenario", "regions": "region", "models": "model", "studies": "study"}
        if (name := plurals.get(group, group)) not in groups:
            raise InputError(Fault("E105", f"there is no group '{group}'", hint=suggest(group, groups)))
        groups = {name: groups[name]}
    return {name: {option: _about(path) for option, path in files.items()} for name, files in groups.items()}


def _about(path: Path) -> str:
    """The file's description, or else the first sentence of its opening comment, or else its name."""
    try:
        config = read_yaml(path)
    except InputError as error:
        return f"(cannot be read: {error.faults[0]})"
    opening = itertools.takewhile(lambda line: line.startswith("#"), decode(path.read_bytes())[0].split("\n"))
    comment = " ".join(
        line.lstrip("# ") for line in opening if "$schema=" not in line and "@package" not in line
    )
    first, stop, _ = comment.partition(". ")
    texts = [config.get("description"), first + stop, config.get("name")]
    return " ".join(next((text for text in texts if text and isinstance(text, str)), "").split())
