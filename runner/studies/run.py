"""Running a study's stages in order. All its cells share one folder, one table and one MLflow parent."""

import traceback
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...outputs.files import plain
from ...outputs.listing import CellResult
from ...outputs.sweep import sweep_rows, write_sweep, write_tables
from ...outputs.tables import write_csv
from ...schemas.errors import InputError
from ...schemas.study import StepStage
from ..cell import label, slug
from ..config.compose import place
from ..config.overrides import Options
from ..sweeps.folders import claim, mark, say
from ..sweeps.sweep import Sweeper, clear
from .cells import Entry, entries, rows_of
from .plan import Plan, settings_of
from .report import STAGES, StageResult, write_study_report
from .steps import Step, module_of
from .tables import OWN, NoValue, Row, columns


def run_study(plan: Plan, folder: Path, options: Options, cell_reports: bool) -> list[StageResult]:
    declared, study = plan.declared, plan.declared.study
    tables = dict(declared.tables)
    results: list[StageResult] = []
    with closing(Sweeper(options, cell_reports)) as sweeper, claim(folder, "study"):
        mark(folder, "study", declared.source, declared.given)
        clear(folder, STAGES, *(f"{name}.csv" for name in study.stages))
        for number, name in enumerate(study.stages, 1):
            say(f"Stage {number} of {len(study.stages)}: {name}")
            results.append(_stage(plan, name, folder, tables, sweeper))
            if results[-1].error:
                say(f"FAILED: {results[-1].error}")
            else:
                tables[name] = results[-1].rows
        write_study_report(folder, study, results)
        write_tables(folder, [cell for result in results for cell in result.cells], study.name)
        sweeper.log_whole(folder)
    return results


def _stage(
    plan: Plan, name: str, folder: Path, tables: dict[str, list[Row]], sweeper: Sweeper
) -> StageResult:
    """A stage that fails stops only those that wait for it."""
    if missing := sorted(plan.needs[name] - set(tables)):
        return StageResult(name, error=f"it needs {', '.join(missing)}, which failed")
    try:
        if isinstance(plan.declared.study.stages[name], StepStage):
            return _step(plan, name, folder, tables)
        found = plan.ready[name] if name in plan.ready else entries(plan.declared, name, tables)
        return _sweep(name, found, folder, sweeper)
    except InputError as error:
        faults = (replace(fault, key=fault.key or f"stages.{name}") for fault in error.faults)
        return StageResult(name, error=str(InputError(place(plan.declared.root, faults))))
    except NoValue as empty:
        return StageResult(name, error=str(empty))
    except OSError:
        raise  # such as a full disk, which no later stage would survive
    except Exception as error:
        say(traceback.format_exc())
        return StageResult(name, error=f"{type(error).__name__}: {error}")


def _step(plan: Plan, name: str, folder: Path, tables: dict[str, list[Row]]) -> StageResult:
    stage = plan.declared.study.stages[name]
    assert isinstance(stage, StepStage)
    step = Step(name, folder, rows_of(stage, name, tables), tables)
    finding = module_of(stage.step).run(step, settings_of(plan.declared, name, tables))
    table = finding.table
    rows = plain(table.to_dict("records") if isinstance(table, pd.DataFrame) else table or [])
    if table is not None:
        names = list(map(str, table.columns)) if isinstance(table, pd.DataFrame) else columns(rows)
        write_csv(folder / f"{name}.csv", names, rows)
    return StageResult(name, rows, finding.text, finding.blocks, has_table=table is not None)


def _sweep(name: str, found: list[Entry], folder: Path, sweeper: Sweeper) -> StageResult:
    unfit = {
        position: _unfit(entry, position, folder) for position, entry in enumerate(found) if not entry.cell
    }
    for cell in unfit.values():
        say(f"{label(cell.swept)}: {'FAILED' if cell.status == 'failed' else cell.status}: {cell.error}")
    fitted = iter(sweeper.sweep(folder, [entry.cell for entry in found if entry.cell], name))
    cells = [unfit.get(position) or next(fitted) for position in range(len(found))]
    own = [replace(cell, swept={k: v for k, v in cell.swept.items() if k != "stage"}) for cell in cells]
    (folder / STAGES / name).mkdir(parents=True)
    listing = write_sweep(folder / STAGES / name, own, name)
    # What a later stage sees: the row that made each cell, the swept values, and then the results.
    rows = []
    for entry, cell, result in zip(found, own, sweep_rows(listing), strict=True):
        given = {key: value for key, value in entry.row.items() if key != OWN}
        rows.append(dict(cell.swept) | given | result | dict(cell.swept))
    return StageResult.of_sweep(name, rows, cells, listing)


def _unfit(entry: Entry, position: int, folder: Path) -> CellResult:
    name = f"{slug('_'.join(map(str, entry.swept.values())))}_{position}"
    status = "failed" if entry.error else "skipped"
    return CellResult(name, entry.swept, folder / name, status, str(entry.error or entry.skipped))
