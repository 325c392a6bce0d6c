"""Compare finished runs, with the table, dataset and report of a sweep."""

import argparse
from pathlib import Path

from ...schemas.errors import Fault, InputError
from ._shared import is_override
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
    from ..config.overrides import split_options

    options = [word for word in args.words if is_override(word)]
    if strays := [word for word in options if not word.startswith("output.dir=")]:
        hint = "Give folders that exist. The only option is output.dir=FOLDER."
        raise InputError(
            Fault("E105", f"'{word}' has no meaning here", "", hint, "command line") for word in strays
        )
    output = Path(args.output) if args.output else split_options(options)[0].output_dir
    folder = compare([word for word in args.words if word not in options], output=output).folder
    print(sweep_table(read_sweep(folder)))
    print_folder(folder)
    return 0
