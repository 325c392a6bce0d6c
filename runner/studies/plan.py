"""Checking all of a study that can be checked before anything is fitted."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ...schemas.errors import Fault, InputError, suggest
from ...schemas.scenario import Scenario
from ...schemas.study import StepStage, SweepStage
from ...schemas.validate import validate_section
from ..cell import digest, faults_of_cells, label
from ..config.compose import Folders, place
from .cells import Entry, early_faults, entries, rows_of
from .reading import Declared, absolute, read_study
from .steps import KINDS, FileName, TableName, module_of
from .tables import ROW, NoValue, Tables, filled, need_column, references

_RESERVED = {ROW, "sweep", *Scenario.model_fields}  # sweep.csv, and what else `${NAME.key}` can mean


@dataclass(frozen=True)
class Plan:
    declared: Declared
    needs: dict[str, set[str]]  # for each stage, the earlier ones that it waits for
    ready: dict[str, list[Entry]]  # the cells of the stages that wait for none

    @property
    def id(self) -> str:
        cells = [entry.cell.id for found in self.ready.values() for entry in found if entry.cell]
        return digest([self.declared.root.plain(), self.declared.tables, self.declared.overrides, cells])

    def outline(self) -> Iterator[tuple[str, str]]:
        """Each stage's name, and what it would do."""
        for name, stage in self.declared.study.stages.items():
            if isinstance(stage, StepStage):
                yield name, f"{stage.step} from {', '.join(stage.sources)}."
            elif name in self.ready:
                skipped = [f" Skipped: {label(e.swept)}, {e.skipped}." for e in self.ready[name] if e.skipped]
                yield name, f"{len(self.ready[name])} cell(s).{''.join(skipped)}"
            else:
                yield name, f"a sweep that waits for {', '.join(sorted(self.needs[name]))}."


def read_plan(source: str | Path, words: Sequence[str], config_dirs: Folders = ()) -> Plan:
    plan = Plan(read_study(source, words, config_dirs), {}, {})
    study = plan.declared.study
    faults = []
    taken: set[str] = set()
    for part, name in [*(("tables", name) for name in study.tables), *(("stages", n) for n in study.stages)]:
        if name in _RESERVED or name.casefold() in taken:
            faults.append(Fault("E205", f"the name '{name}' is taken", f"{part}.{name}", "Choose another."))
        taken.add(name.casefold())
    for name in study.stages:
        try:
            faults += _check(plan, name)
        except InputError as error:
            faults += error.faults
        except NoValue as empty:
            faults.append(Fault("E404", str(empty), f"stages.{name}", "Fill in the table."))
    if faults:
        raise InputError(place(plan.declared.root, faults))
    return plan


def _check(plan: Plan, name: str) -> list[Fault]:
    declared, key = plan.declared, f"stages.{name}"
    stage = declared.study.stages[name]
    earlier = [*declared.tables, *plan.needs]
    plan.needs[name] = set()
    written = declared.root.trail(("stages", name))[-1].plain() | {"description": ""}
    own = (
        [declared.tables.get(source, []) for source in stage.sources] if isinstance(stage, SweepStage) else []
    )
    referred = list(references([written, [row.get("set") for rows in own for row in rows]]))
    used = [*stage.sources, *(table for table, _ in referred)]
    faults = []
    if isinstance(stage, StepStage):
        used += _tables_named(settings_of(declared, name, None))
    else:
        used = [table for table in used if table != ROW or not stage.sources]
        used += [table for table, _ in references(stage.where)]
        if empty := [swept for swept, values in stage.sweep.items() if values == []]:
            faults.append(Fault("E203", f"{empty[0]} has no values", f"{key}.sweep", "List some."))
    for table in dict.fromkeys(used):
        if table not in earlier:
            hint = (
                "A stage reads the tables and the stages above it." if table in declared.study.stages else ""
            )
            hint = hint or ("${row.NAME} belongs in a stage with for_each." if table == ROW else "")
            faults.append(Fault("E204", f"there is no table '{table}'", key, hint or suggest(table, earlier)))
    for table, column in referred:
        need_column(declared.tables.get(table, []), column, key)
    if faults:
        return faults
    plan.needs[name] = set(used) - set(declared.tables)
    if isinstance(stage, StepStage):
        if not plan.needs[name]:
            rows_of(stage, name, declared.tables)
        return []
    if plan.needs[name]:
        return early_faults(declared, name)
    found = plan.ready[name] = entries(declared, name, declared.tables)
    return faults_of_cells([(entry.swept, entry.error) for entry in found if entry.error], len(found))


def settings_of(declared: Declared, name: str, tables: Tables | None) -> Any:
    """A step's settings. Without `tables` they are only checked, as far as references allow."""
    stage, key = declared.study.stages[name], f"stages.{name}"
    assert isinstance(stage, StepStage)
    if stage.step not in KINDS:
        raise InputError(
            Fault("E204", f"there is no step '{stage.step}'", f"{key}.step", suggest(stage.step, KINDS))
        )
    given = dict(stage.model_extra or {})
    kind = module_of(stage.step).Settings
    try:
        settings = validate_section(kind, given if tables is None else filled(given, tables, key))
    except InputError as error:
        waiting = [] if tables is not None else [k for k, value in given.items() if any(references(value))]
        faults = [f for f in error.faults if f.code == "E201" or f.key.split(".")[0] not in waiting]
        if not faults:
            return None
        raise InputError(
            replace(f, key=f"{key}.{f.key}".strip(".")) if key not in f.key else f for f in faults
        ) from None
    files = {}
    for field, value in settings:
        if isinstance(value, FileName) and not any(references(value)):
            files[field] = absolute(value, declared.root.trail(("stages", name, field))[-1], f"{key}.{field}")
            if not os.path.isfile(files[field]):
                raise InputError(
                    Fault("E401", f"there is no file {value}", f"{key}.{field}", "Check the path.")
                )
    return settings.model_copy(update=files)


def _tables_named(settings: Any) -> Iterator[str]:
    if isinstance(settings, TableName):
        yield settings
    elif isinstance(settings, BaseModel | dict | list):
        for value in settings if isinstance(settings, list) else dict(settings).values():
            yield from _tables_named(value)
