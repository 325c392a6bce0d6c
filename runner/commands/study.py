"""Run a study: stages of sweeps, where a later one takes values from an earlier one."""

import argparse

from ._shared import add_config_dirs
from .run import add_sweep_arguments, finish


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "study", metavar="NAME | FILE", help="one that `episweep list study` shows, or a YAML file"
    )
    parser.add_argument(
        "overrides",
        nargs="*",
        default=[],
        metavar="OVERRIDE",
        help="for every cell, such as seed=2; or for the study, such as stages.fits.where.district=Udupi",
    )
    parser.add_argument("--check", action="store_true", help="validate the study, list its stages and stop")
    add_config_dirs(parser)
    add_sweep_arguments(parser)


def main(args: argparse.Namespace) -> int:
    from ...outputs.tables import paragraph
    from ..api import study
    from ..config.overrides import split_options
    from ..studies.plan import read_plan

    if args.check:
        for name, text in read_plan(args.study, split_options(args.overrides)[1], args.config_dirs).outline():
            print(paragraph(text, f"{name}: "))
        return 0
    result = study(args.study, args.overrides, config_dirs=args.config_dirs, cell_reports=args.cell_reports)
    for name, text in result.stages.items():
        print(
            paragraph(
                f"FAILED: {result.failed[name]}" if name in result.failed else text or "done.", f"{name}: "
            )
        )
    return finish(result)
