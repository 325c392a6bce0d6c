"""Where the options of config groups are found."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...schemas.errors import Fault, InputError
from .files import CONF

SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class SearchPath:
    """The folders that hold groups. The first to have an option wins, and the shipped one comes last."""

    folders: tuple[Path, ...]
    file: Path | None = None  # the scenario file, which cannot build on itself

    @classmethod
    def of(cls, config_dirs: Sequence[str | os.PathLike] = (), file: Path | None = None) -> "SearchPath":
        folders = [Path(os.path.abspath(os.path.expanduser(folder))) for folder in config_dirs]
        if missing := [folder for folder in folders if not os.path.isdir(folder)]:
            hint = "It should hold folders such as scenario/ and priors/."
            raise InputError(Fault("E101", f"there is no config folder {f}", hint=hint) for f in missing)
        if file:
            file = Path(os.path.abspath(file))
            folders += [file.parent, file.parent.parent] if file.parent.name == "scenario" else [file.parent]
        return cls((*folders, CONF), file)

    def find(self, name: str) -> Path | None:
        """The file of a config such as `priors/fixed_ifr`. A name without a group may be a scenario's."""
        for stem in (name,) if "/" in name else (name, f"scenario/{name}"):
            for folder in self.folders:
                for suffix in ("",) if name.endswith(SUFFIXES) else SUFFIXES:
                    path = os.path.join(folder, stem + suffix)
                    if os.path.isfile(path) and Path(path) != self.file:
                        return Path(path)
        return None

    def options(self, group: str) -> dict[str, Path]:
        found: dict[str, Path] = {}
        for folder in self.folders:
            for path in sorted((folder / group).glob("[!.]*")):
                if path.suffix in SUFFIXES:
                    found.setdefault(path.stem, path)
        return dict(sorted(found.items()))
