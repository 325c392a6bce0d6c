"""Compare finished runs, with the table, dataset and report of a sweep."""

import argparse

from ._shared import folders_and_output
from .run import print_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="+", metavar="RUN", help="folders of runs or of sweeps")
    parser.add_argument(
        *("-o", "--output"),
        metavar="FOLDER",
        help="where the comparison goes, also written output.dir=FOLDER (by default, under runs)",
    )
    parser.epilog = "Runs are ranked by evidence only against those that saw the same data."


def main(args: argparse.Namespace) -> int:
    from ...outputs.sweep import read_sweep, sweep_table
    from ..compare import compare

    folders, output = folders_and_output(args)
    folder = compare(folders, output=output).folder
    print(sweep_table(read_sweep(folder)))
    print_folder(folder)
    return 0
