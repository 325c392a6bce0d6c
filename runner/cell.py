"""A cell: one scenario with its data, validated, identified and ready to be fitted."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..models.problem import Problem
from ..schemas.errors import Fault, InputError
from .config import compose
from .config.overrides import to_word
from .config.paths import map_paths
from .data.inputs import load_inputs
from .samplers.extras import require_installed

DATA = "data"  # in a run's folder: what was read from a DataFrame or an archive


@dataclass(frozen=True)
class Source:
    """Where a scenario comes from, before any override."""

    scenario: compose.Source
    config_dirs: compose.Folders = ()
    name: str = ""  # as the user gave it
    counts: Path | None = None  # a DataFrame, written out
    homes: Sequence[Path] = ()  # folders of data that each run takes a copy of
    kept: Mapping[str, bytes] = field(default_factory=dict)  # those copies, by their path under DATA


@dataclass(frozen=True)
class Cell:
    id: str
    problem: Problem
    config: dict[str, Any]  # what scenario.yaml will say
    source: str
    overrides: list[str]
    swept: dict[str, Any]
    kept: Mapping[str, bytes]

    @property
    def label(self) -> str:
        return label(self.swept) or self.problem.scenario.name

    @property
    def name(self) -> str:
        """Of its folder. Without `=` and `,`, so that the path can stand on a command line."""
        words = [f"{key.rpartition('.')[2]}-{value}" for key, value in self.swept.items()]
        return f"{slug('_'.join(words) or self.problem.scenario.name)}_{self.id[:10]}"


def prepare(source: Source, overrides: Sequence[str], swept: Mapping[str, Any] | None = None) -> Cell:
    """Compose, read the data and make every check that needs no fit."""
    counts = [to_word("data.file", str(source.counts))] if source.counts else []
    composed = compose.compose(source.scenario, [*overrides, *counts], source.config_dirs)
    with composed.placed():
        require_installed(composed.scenario.sampler)
        inputs = load_inputs(composed.scenario)
        inputs = replace(inputs, notices=(*composed.notices, *inputs.notices))
        problem = Problem(composed.scenario, inputs)
    config = composed.scenario.as_dict()
    # Files count by their contents, so moving a project to another folder fits nothing again.
    nameless = map_paths(config, lambda path: Path(path).name)
    identity = digest([nameless, [(file.key, file.sha256) for file in inputs.files], version("episweep")])
    config = map_paths(config, lambda path: _within(path, source.homes))
    return Cell(identity, problem, config, source.name, list(overrides), dict(swept or {}), source.kept)


def prepare_all(source: Source, grid: Sequence[tuple[list[str], dict[str, Any]]]) -> list[Cell]:
    cells, refused = [], []
    for words, swept in grid:
        try:
            cells.append(prepare(source, words, swept))
        except InputError as error:
            refused.append((swept, error))
    if refused:
        raise InputError(faults_of_cells(refused, len(grid)))
    return cells


def faults_of_cells(refused: Sequence[tuple[Mapping[str, Any], InputError]], cells: int) -> list[Fault]:
    """Each fault once, saying which cells have it unless all of them do."""
    found: dict[Fault, list[str]] = {}
    for swept, error in refused:
        for fault in error.faults:
            found.setdefault(fault, []).append(label(swept))
    faults = []
    for fault, labels in found.items():
        others = f" and {len(labels) - 1} more" if len(labels) > 1 else ""
        message = f"{fault.message.rstrip('.')} (in the cell {labels[0]}{others})"
        faults.append(fault if len(labels) == cells else replace(fault, message=message))
    return faults


def label(swept: Mapping[str, Any]) -> str:
    return " ".join(f"{key}={'null' if value is None else value}" for key, value in swept.items())


def slug(text: str) -> str:
    """Users' text as one short part of a path that any file system takes."""
    return re.sub(r"[^A-Za-z0-9._-]+", "-", text).strip("._-")[:80] or "run"


def digest(value: Any) -> str:
    """Order counts, since it is the order of the parameters. 2 and 2.0 are one number."""
    plain = json.loads(json.dumps(value, default=str), parse_float=_number)
    return hashlib.sha256(json.dumps(plain).encode()).hexdigest()


def _number(text: str) -> float:
    return int(float(text)) if float(text).is_integer() else float(text)


def _within(path: str, homes: Sequence[Path]) -> str:
    for home in homes:
        if Path(path).is_relative_to(home):
            return (DATA / Path(path).relative_to(home)).as_posix()
    return path
