"""Fit a scenario, or with -m a sweep of it."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from ._shared import add_scenario_arguments, printable

if TYPE_CHECKING:
    from ..api import Sweep

OPTIONS = """Among the overrides may stand output.dir=FOLDER, cores=N, tracking=off, tracking.uri=URI,
tracking.experiment=NAME and hydra/launcher=NAME. Finished runs are reused, so the same command carries on
after an interruption."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario_arguments(parser)
    add_sweep_arguments(parser)


def add_sweep_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = OPTIONS
    parser.add_argument(
        "--no-cell-reports",
        dest="cell_reports",
        action="store_false",
        help="skip each run's own figures and report; the command without this flag adds them later",
    )


def main(args: argparse.Namespace) -> int:
    from ..api import Sweep, run

    options = {name: getattr(args, name) for name in ("multirun", "config_dirs", "cell_reports")}
    result = run(args.file, args.overrides, **options)
    if isinstance(result, Sweep):
        from ...outputs.sweep import read_sweep, sweep_table

        print(sweep_table(read_sweep(result.folder)))
        return finish(result)
    from ...outputs.summary import summary_table

    print(summary_table(result.summary))
    if result.agreement:
        print(f"\n{printable(str(result.agreement))}")
    print_folder(result.folder)
    return 0 if result.agreement is None or result.agreement.agrees else 1


def finish(sweep: "Sweep") -> int:
    if sweep.failed:
        print(f"\n{len(sweep.failed)} failed, as the report says. The same command tries them again.")
    print_folder(sweep.folder)
    return 1 if sweep.failed else 0


def print_folder(folder: Path) -> None:
    print(f"\nResults: {printable(str(folder).removeprefix(os.getcwd() + os.sep))}")
