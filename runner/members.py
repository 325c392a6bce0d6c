"""The results that a user's folders hold, each with the settings that tell it from the others."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..outputs import words
from ..outputs.compare import short_names
from ..outputs.listing import RUN, finished, read_sweep, short_keys
from ..outputs.projection import PROJECTION, PROJECTIONS, read_projections
from ..schemas.errors import Fault, InputError
from .results import Folders, is_sweep, results_in


@dataclass(frozen=True)
class Member:
    folder: Path
    keys: Mapping[str, Any]  # its swept keys; and among several folders, `run`: which one it came from

    def label(self, without: tuple[str, ...] = ()) -> str:
        """The keys in words, but those that start in one of these ways."""
        keys = {key: words.setting(x) for key, x in self.keys.items() if not key.startswith(without)}
        short = short_keys({"keys": list(keys)})
        return " ".join(
            x if key in (RUN, "scenario", "model") else f"{short[key]}={x}" for key, x in keys.items()
        )


def members(paths: Folders, projections: bool = False) -> list[Member]:
    """The runs among these runs, sweeps and folders of them, each once. All faults come together."""
    found: dict[Path, list[tuple[Path, Mapping[str, Any]]]] = {}
    faults = []
    for path in (Path(x).expanduser() for x in ([paths] if isinstance(paths, str | Path) else paths)):
        try:
            found |= _inside(path, projections)
        except InputError as error:
            faults += error.faults
    each: dict[Path, Member] = {}
    for name, inside in zip(short_names(list(found)), found.values(), strict=True):
        for folder, swept in inside:
            # A key that all cells share, as the stage of a study may be, tells nothing apart.
            keys = {
                k: x for k, x in swept.items() if len(inside) == 1 or any(y.get(k) != x for _, y in inside)
            }
            keys = {RUN: name, **keys} if len(found) > 1 else keys
            each.setdefault(folder.resolve(), Member(folder, keys))
    if faults or not each:
        raise InputError(faults or Fault("E502", "there is no finished run", hint="Run the sweep again."))
    return list(each.values())


def _inside(path: Path, projections: bool) -> dict[Path, list[tuple[Path, Mapping[str, Any]]]]:
    single = (path / PROJECTION).is_file()
    if single or (path / PROJECTIONS).is_file():
        if not projections:
            hint = "Give the folder of the run that it replays."
            raise InputError(Fault("E502", "this is a projection, not a run", hint=hint, place=str(path)))
        return {path.resolve(): [(path, {})] if single else read_projections(path)}
    return {
        folder: [(folder / cell["folder"], cell["swept"]) for cell in finished(read_sweep(folder))]
        if is_sweep(folder)
        else [(folder, {})]
        for folder in results_in(path)
    }
