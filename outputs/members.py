"""The results that a user's folders hold, each with the settings that tell it from the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..schemas.errors import InputError
from . import words
from .compare import run_folders, short_names
from .files import read_json
from .listing import LISTING, RUN, finished, read_sweep
from .projection import PROJECTION, PROJECTIONS


@dataclass(frozen=True)
class Member:
    folder: Path
    keys: Mapping[str, Any]  # its swept keys; and among several folders, `run`: which one it came from

    def label(self, without: str = "\0") -> str:
        """The keys in words, but those that start with `without`."""
        keys = {key: words.setting(x) for key, x in self.keys.items() if not key.startswith(without)}
        return " ".join(x if key in (RUN, "scenario") else f"{key}={x}" for key, x in keys.items())


def members(paths: Sequence[Path | str] | Path | str, projections: bool = False) -> list[Member]:
    """The runs among these runs, sweeps and folders of runs, each once. All faults come together."""
    found: dict[Path, list[tuple[Path, Mapping[str, Any]]]] = {}
    faults = []
    for path in [paths] if isinstance(paths, str | Path) else paths:
        path = Path(path).expanduser()
        try:
            if projections and (path / PROJECTION).is_file():
                found[path.resolve()] = [(path, {})]
            elif projections and (path / PROJECTIONS).is_file():
                cells = read_json(path / PROJECTIONS, {"cells": list})["cells"]
                found[path.resolve()] = [(path / cell["folder"], cell["swept"]) for cell in cells]
            elif (folders := run_folders([path])) and (path / LISTING).is_file():
                cells = finished(read_sweep(path))
                found[path.resolve()] = [(path / cell["folder"], cell["swept"]) for cell in cells]
            else:
                found |= {folder: [(folder, {})] for folder in folders}
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    each: dict[Path, Member] = {}
    for name, inside in zip(short_names(list(found)), found.values(), strict=True):
        for folder, swept in inside:
            each.setdefault(
                folder.resolve(), Member(folder, ({RUN: name} if len(found) > 1 else {}) | {**swept})
            )
    return list(each.values())
