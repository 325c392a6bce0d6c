"""`export`: results as tidy tables, and forecasts as a hub wants them."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from ..outputs import hub, tidy, words
from ..outputs.forecast import forecasts, origin_of, series_of
from ..outputs.listing import RUN
from ..outputs.projection import PROJECTION, SCENARIOS, Projected, read_projection
from ..outputs.result import Result
from ..outputs.table_file import TYPES, write_pieces
from ..schemas.errors import Fault, InputError, suggest
from .members import Member, members
from .new_file import new_file
from .results import Folders

FORMATS = ("tidy", "hubverse")
_SUFFIXES = (".csv", ".parquet")


def export(
    results: Folders,
    *,
    output: Path | str | None = None,
    format: str = "tidy",
    series: Sequence[str] = (),
    draws: int | None = None,
    parquet: bool = False,
    weekly: bool = False,
    horizon: int | None = None,
    reference_date: dt.date | str | None = None,
    model_id: str | None = None,
    location: str | None = None,
) -> list[Path]:
    """Write runs, sweeps or projections as tables, as `episweep export` does, and return the files.

    An entry of `series` is a name, or NAME=TITLE to rename it. The last five options are for hubverse.
    """
    titles = {name: title or name for name, _, title in (x.partition("=") for x in _listed(series))}
    path = Path(output).expanduser() if output else None
    hub_options = {
        "weekly": weekly,
        "horizon": horizon,
        "reference_date": reference_date,
        "model_id": model_id,
        "location": location,
    }
    _check_options(format, path, draws, parquet, hub_options)
    found, suffix = members(results, projections=True), _SUFFIXES[parquet]
    if format == "tidy":
        path = path or Path(Path(_listed(results)[0]).expanduser().resolve().name + suffix)
        files = {path: _tidy(found, titles, draws or 0)}
    else:
        day = dt.date.fromisoformat(str(reference_date)[:10]) if reference_date else None
        asked = hub.Round(7 if weekly else 1, day, hub.SAMPLES if draws is None else draws, horizon)
        entries = _hub_entries(found, titles, asked, model_id, location)
        files = _hub_files(entries, path or Path("model-output"), suffix, titles, asked)
    with ExitStack() as stack:
        for file, (columns, pieces) in files.items():
            write_pieces(stack.enter_context(new_file(file)), columns, pieces)
    return list(files)


def _listed(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | Path) else list(given)


def _check_options(
    format: str, path: Path | None, draws: int | None, parquet: bool, own: dict[str, Any]
) -> None:
    wrong, suffix = [], path.suffix.lower() if path else ""
    if format not in FORMATS:
        wrong.append((f"there is no format '{format}'", suggest(format, FORMATS)))
    if format == "tidy":
        given = [name.replace("_", "-") for name, value in own.items() if value]
        wrong += [(f"--{name} is for forecast hubs", "Add --format hubverse.") for name in given]
    if path and suffix not in _SUFFIXES and (format == "tidy" or (suffix and not path.is_dir())):
        wrong.append((f"{path} is neither CSV nor Parquet", "End the file's name in .csv or .parquet."))
    if parquet and suffix == ".csv":
        wrong.append((f"--parquet does not go with {path}", "End the file's name in .parquet."))
    if draws is not None and draws < 0:
        wrong.append((f"{draws} is not a number of draws", "Give 0 or more."))
    if own["model_id"] and not hub.MODEL_ID.fullmatch(own["model_id"]):
        wrong.append(
            (f"'{own['model_id']}' is not a model id", "Write TEAM-MODEL, in letters, digits and _.")
        )
    try:
        dt.date.fromisoformat(str(own["reference_date"] or dt.date.min)[:10])
    except ValueError:
        wrong.append((f"'{own['reference_date']}' is not a date", "Write it as 2021-02-06."))
    if wrong:
        raise InputError(Fault("E105", message, "", hint, "command line") for message, hint in wrong)


def _opened(folder: Path) -> dict[str | None, Result]:
    """A run, or a projection's two scenarios."""
    if not (folder / PROJECTION).exists():
        return {None: Result(folder)}
    read_projection(folder)  # which refuses a newer format
    return {which: Projected(folder, which) for which in SCENARIOS}


def _need(titles: dict[str, str], known: set[str]) -> None:
    if missing := [name for name in titles if name not in known]:
        raise InputError(Fault("E204", f"there is no series '{x}'", "", suggest(x, known)) for x in missing)


Table = tuple[dict[str, pa.DataType], Iterator[pd.DataFrame]]


def _tidy(found: list[Member], titles: dict[str, str], draws: int) -> Table:
    if titles:
        _need(
            titles,
            {x for one in found for result in _opened(one.folder).values() for x in tidy.names_in(result)},
        )
    projected = any((one.folder / PROJECTION).exists() for one in found)
    own = [x for x in tidy.COLUMNS if (x != "scenario" or projected) and (x != "draw" or draws)]
    keys = {key: f"swept.{key}" if key in own else key for one in found for key in one.keys}
    numeric = {key for key in keys if all(type(one.keys.get(key, 0)) in (int, float) for one in found)}
    columns = {keys[key]: pa.float64() if key in numeric else pa.string() for key in keys}

    def pieces() -> Iterator[pd.DataFrame]:
        for one in found:
            about = {keys[k]: float(x) if k in numeric else words.setting(x) for k, x in one.keys.items()}
            for piece in _tidy_pieces(one.folder, titles, draws):
                yield piece.assign(**about, name=piece["name"].replace(titles))

    return columns | {name: TYPES.get(name, pa.string()) for name in own}, pieces()


def _tidy_pieces(folder: Path, names: dict[str, str], draws: int) -> Iterator[pd.DataFrame]:
    for which, result in _opened(folder).items():
        for piece in tidy.model_rows(result, names, draws):
            yield piece.assign(scenario=which) if which else piece
    yield from (
        tidy.group_rows(result, "averted", names, draws) if which else tidy.run_rows(result, names, draws)
    )
    yield from tidy.data_rows(result, names)


@dataclass(frozen=True)
class _Entry:
    """One model's forecast of one place from one date."""

    folder: Path
    which: str | None  # of a projection's scenarios
    model_id: str
    scenario_id: str | None
    date: str
    location: str

    @property
    def task(self) -> tuple[Any, ...]:
        return self.model_id, self.scenario_id, self.date, self.location


def _hub_entries(
    found: list[Member], titles: dict[str, str], asked: hub.Round, model_id: str | None, location: str | None
) -> list[_Entry]:
    entries: list[_Entry] = []
    known: set[str] = set()
    baselines: dict[tuple[str, str], list[Any]] = {}
    for one in found:
        for which, result in _opened(one.folder).items():
            date, scenario, about = _reference_date(result, asked), result.scenario, result.metadata
            place = location or scenario["region"].get("name") or "total"
            known |= set(series_of(result))
            # The origin and the region have columns of their own, so they make no other model or scenario.
            label, scenario_id = one.label(without=("period.", "region.name")), None
            if which == SCENARIOS[0]:
                seen = baselines.setdefault((date, place), [])
                if scenario == about["scenario"] or (about["run"], scenario) in seen:
                    continue  # a run that was only carried on is a plain forecast
                scenario_id = f"{which} {label}" if seen else which
                seen.append((about["run"], scenario))
            elif which and (label or scenario != about["baseline"]):
                scenario_id = label or which
            swept = [
                x for key, x in one.keys.items() if not key.startswith(("period.", "region", "scenario", RUN))
            ]
            others = [words.setting(x) for x in swept if not which and x != scenario["name"]]
            name = "_".join([scenario["name"], *others])
            entries.append(
                _Entry(one.folder, which, model_id or hub.model_id(name), scenario_id, date, place)
            )
    _need(titles, known)
    if not model_id and len({x.task for x in entries}) < len(entries):
        entries = [replace(x, model_id=hub.model_id(x.folder.name)) for x in entries]
    if len({x.task for x in entries}) < len(entries):
        message = "several results would be the same model's forecast of the same place from the same date"
        raise InputError(Fault("E503", message, "", "Export them one by one, or leave out --model-id."))
    return entries


def _reference_date(result: Result, asked: hub.Round) -> str:
    origin = origin_of(result)
    reference = asked.reference(origin)
    last = result.dates[-1] - (result.dates[-1] - reference).astype(int) % asked.step
    if asked.horizon is not None:
        last = min(last, reference + asked.horizon * asked.step)
    if last <= origin or not series_of(result):
        message = f"it has no {'week' if asked.step > 1 else 'day'} of forecast after {origin}"
        hint = "Give episweep run an earlier period.fit_until, or episweep project a later period.end."
        raise InputError(Fault("E503", message, "", hint, str(result.folder)))
    return str(reference)


def _hub_files(
    entries: list[_Entry], path: Path, suffix: str, titles: dict[str, str], asked: hub.Round
) -> dict[Path, Table]:
    """One table, or for a folder, a hub's layout: a file for each model and date."""
    groups: dict[Path, list[_Entry]] = {}
    for x in entries:
        own = path / x.model_id / f"{x.date}-{x.model_id}{suffix}"
        groups.setdefault(path if path.suffix.lower() in _SUFFIXES else own, []).append(x)

    def pieces(group: list[_Entry]) -> Iterator[pd.DataFrame]:
        for index, x in enumerate(group):
            # Samples of separate fits are no joint draw, so they share no number.
            for one in forecasts(_opened(x.folder)[x.which]):
                if one.series in titles or not titles:
                    rows = hub.hub_rows(one, asked, first_sample=1 + index * asked.samples)
                    target = titles.get(one.series, one.series)
                    yield rows.assign(
                        target=target, location=x.location, model_id=x.model_id, scenario_id=x.scenario_id
                    )

    files = {}
    for file, group in groups.items():
        needed = {
            "model_id": len({x.model_id for x in group}) > 1,
            "scenario_id": any(x.scenario_id for x in group),
        }
        columns = {name: TYPES.get(name, pa.string()) for name in hub.COLUMNS if needed.get(name, True)}
        files[file] = columns, pieces(group)
    return files
