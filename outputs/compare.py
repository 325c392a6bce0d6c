"""Finished runs set side by side, as if they were one sweep over the keys in which they differ."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..schemas.errors import Fault, InputError
from .files import flatten
from .listing import DONE, RUN, CellResult
from .result import read_metadata

_MOST_KEYS = 6  # runs that differ in more are different scenarios, and go by their names


def as_cells(folders: Sequence[Path]) -> list[CellResult]:
    if len(folders) < 2:
        message = f"there {'is only one run' if folders else 'is no run'} to compare"
        raise InputError(Fault("E503", message, hint="Give two or more runs' folders, or a sweep's."))
    names = short_names(folders)
    described = [read_metadata(folder) for folder in folders]
    settings = [flatten(about["scenario"]) for about in described]
    keys = dict.fromkeys(key for one in settings for key in one if key not in ("name", "description"))
    differing = [key for key in keys if any(one.get(key) != settings[0].get(key) for one in settings)]
    swept = [{key: one.get(key) for key in differing} for one in settings]
    # Runs on edited data, or from another version, can have the same config.
    if len(differing) > _MOST_KEYS or len({repr(values) for values in swept}) < len(swept):
        swept = [{RUN: name} for name in names]
    return [
        CellResult(name, values, folder, DONE, same_fit_as="" if twin is None else names[twin])
        for name, values, folder, twin in zip(names, swept, folders, _twins(described), strict=True)
    ]


def short_names(folders: Sequence[Path]) -> list[str]:
    """The folders' own names, or where two are alike, their paths from where they part."""
    names = [folder.name for folder in folders]
    if len(set(names)) == len(names):
        return names
    levels = zip(*(folder.parent.parts for folder in folders), strict=False)
    shared = len(list(itertools.takewhile(lambda level: len(set(level)) == 1, levels)))
    return ["/".join(folder.parts[shared:]) for folder in folders]


def _twins(described: Sequence[dict[str, Any]]) -> list[int | None]:
    """For each run, the first earlier one whose priors and likelihood agree with its own at the probes."""
    twins: list[int | None] = []
    seen: dict[tuple, list[tuple[int, np.ndarray]]] = {}
    for index, about in enumerate(described):
        probe, scenario = np.array(about.get("probe") or [], dtype=float), about["scenario"]
        kind = (
            *about["priors"],
            about["data_fingerprint"],
            repr(scenario["sampler"]),
            scenario["seed"],
            probe.size,
        )
        earlier = seen.setdefault(kind, [])
        same = (i for i, other in earlier if np.allclose(probe, other, rtol=1e-9, atol=0, equal_nan=True))
        twins.append(next(same, None))
        if twins[-1] is None and about["priors"] and np.isfinite(probe).any():
            earlier.append((index, probe))
    return twins
