"""sweep.json: a sweep's cells with their results, and what comparing them shows."""

import bisect
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import words
from .files import FORMAT, plain, read_json
from .spread import split_spread
from .summary import read_summary

LISTING = "sweep.json"
DONE = "done"
RUN = "run"  # the one key of compared runs that no few config keys tell apart
Listing = Mapping[str, Any]
_KEPT = (
    "period",
    "estimates",
    "parameters",
    "dates",
    "log_evidence",
    "max_log_likelihood",
    "aicc",
    "scores",
    "warnings",
)
_NO_RESULT: dict[str, Any] = {
    "period": None,
    "estimates": {},
    "parameters": {},
    "dates": {},
    "log_evidence": {"value": None, "error": None},
    "max_log_likelihood": None,
    "aicc": None,
    "scores": {},
    "warnings": [],
}


@dataclass(frozen=True)
class CellResult:
    name: str
    swept: Mapping[str, Any]  # by dotted key
    folder: Path
    status: str  # "done" if the folder holds a result; else a word such as "failed"
    error: str = ""
    same_fit_as: str = ""  # another cell's name


def make_listing(folder: Path, results: Sequence[CellResult], title: str) -> dict[str, Any]:
    cells = plain([_entry(folder, result) for result in results])
    listing = {
        "format": FORMAT,
        "title": title or folder.resolve().name,
        "keys": list(dict.fromkeys(key for result in results for key in result.swept)),
        "cells": cells,
    }
    for cell_set in same_data(listing):
        _rank(cell_set)
    return listing | {"spread": _spread(listing)}


def read_sweep(folder: Path | str) -> dict[str, Any]:
    return read_json(Path(folder) / LISTING, {"title": str, "keys": list, "cells": list, "spread": dict})


def _entry(folder: Path, result: CellResult) -> dict[str, Any]:
    done = result.status == DONE
    summary = read_summary(result.folder) if done else _NO_RESULT
    try:
        place = Path(os.path.relpath(Path(result.folder).resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        place = Path(result.folder).resolve().as_posix()
    return {
        "name": result.name,
        "folder": place if done else None,
        "swept": result.swept,
        "status": result.status,
        "error": result.error,
        "same_fit_as": result.same_fit_as,
        "data_fingerprint": summary["data"]["fingerprint"] if done else None,
        "rank": None,
    } | {key: summary[key] for key in _KEPT}


def finished(listing: Listing) -> list[dict[str, Any]]:
    return [cell for cell in listing["cells"] if cell["status"] == DONE]


def names_in(listing: Listing, part: str) -> list[str]:
    """The names of the "estimates" or "parameters" that any cell has a value for."""
    found = (
        name for cell in listing["cells"] for name, entry in cell[part].items() if entry["median"] is not None
    )
    return list(dict.fromkeys(found))


def same_data(listing: Listing) -> list[list[dict[str, Any]]]:
    """The finished cells, in sets that were fitted to the same data on the same scale."""
    sets: dict[str, list[dict[str, Any]]] = {}
    for cell in finished(listing):
        sets.setdefault(cell["data_fingerprint"], []).append(cell)
    return list(sets.values())


def ranked_by(cells: Sequence[Mapping[str, Any]]) -> str:
    """Whichever of "log_evidence" and "aicc" more of the cells have; the first if they are level."""
    return max(("log_evidence", "aicc"), key=lambda name: sum(score(c, name) is not None for c in cells))


def score(cell: Mapping[str, Any], criterion: str) -> float | None:
    """On the scale of a log probability, so that higher is better."""
    if criterion == "log_evidence":
        return cell["log_evidence"]["value"]
    return None if cell["aicc"] is None else -cell["aicc"] / 2


def _rank(cells: Sequence[dict[str, Any]]) -> None:
    """Evidence and AICc do not compare, so only one of them ranks. Cells of one fit are level."""
    criterion, by_name = ranked_by(cells), {cell["name"]: cell for cell in cells}
    scores = {cell["name"]: score(by_name.get(cell["same_fit_as"], cell), criterion) for cell in cells}
    rising = sorted(value for value in scores.values() if value is not None)
    for name, value in scores.items():
        if value is not None and len(rising) > 1:
            by_name[name]["rank"] = 1 + len(rising) - bisect.bisect_right(rising, value + 1e-6)


def one_fit_sets(listing: Listing) -> list[list[dict[str, Any]]]:
    sets: dict[str, list[dict[str, Any]]] = {}
    for cell in finished(listing):
        sets.setdefault(cell["same_fit_as"] or cell["name"], []).append(cell)
    return [cells for cells in sets.values() if len(cells) > 1]


@dataclass(frozen=True)
class Axis:
    """A swept key's values, and each cell's place among them."""

    key: str
    values: list[Any]  # numbers in rising order, or else text in the order met
    places: list[int]

    @classmethod
    def of(cls, key: str, cells: Sequence[Mapping[str, Any]]) -> "Axis":
        given = [cell["swept"].get(key, "") for cell in cells]
        if all(isinstance(value, int | float) and not isinstance(value, bool) for value in given):
            values = sorted(set(given))
        else:
            given = [words.setting(value) for value in given]
            values = list(dict.fromkeys(given))
        place = {value: index for index, value in enumerate(values)}
        return cls(key, values, [place[value] for value in given])


def varying(listing: Listing, cells: Sequence[Mapping[str, Any]]) -> list[Axis]:
    return [axis for key in listing["keys"] if len((axis := Axis.of(key, cells)).values) > 1]


def short_keys(listing: Listing) -> dict[str, str]:
    """Each key by as little of its end as tells it from the others and says what it is."""
    short = {}
    for key in listing["keys"]:
        parts = key.split(".")
        least = 1 if parts[0] in ("assumptions", "fix") or len(parts) == 1 else 2
        endings = (".".join(parts[-length:]) for length in range(least, len(parts)))
        others = [f".{other}" for other in listing["keys"] if other != key]
        short[key] = next((end for end in endings if not any(o.endswith(f".{end}") for o in others)), key)
    return short


def cell_label(cell: Mapping[str, Any], short: Mapping[str, str]) -> str:
    settings = ", ".join(f"{short[key]}={words.setting(value)}" for key, value in cell["swept"].items())
    return settings if 0 < len(settings) <= 70 and RUN not in cell["swept"] else cell["name"]


def units_of(cell: Mapping[str, Any]) -> words.Units:
    return words.Units.of(cell) if cell["period"] else words.Units()


def comparable(cell: Mapping[str, Any], name: str, statistic: str) -> float:
    """An estimate on one scale for all cells. A date counts from 1970, as their first days may differ."""
    value = cell["estimates"].get(name, {}).get(statistic)
    if value is None:
        return math.nan
    return value + words.days_since_1970(cell["period"]["start"]) * (
        name in cell["dates"] and statistic != "sd"
    )


def _spread(listing: Listing) -> dict[str, Any]:
    spread = {}
    for name in names_in(listing, "estimates"):
        cells = [
            c
            for c in finished(listing)
            if math.isfinite(comparable(c, name, "mean") + comparable(c, name, "sd"))
        ]
        if not (axes := varying(listing, cells)):
            continue
        means, sds = ([comparable(cell, name, statistic) for cell in cells] for statistic in ("mean", "sd"))
        if split := split_spread({axis.key: axis.places for axis in axes}, means, sds):
            spread[name] = {"keys": split[0], "data": split[1]}
    return spread
