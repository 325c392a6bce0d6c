"""Score the forecasts of finished runs or sweeps against what was then reported."""

import argparse

from ._shared import folders_and_output
from .run import print_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="+", metavar="RUN", help="folders of runs or of sweeps")
    parser.add_argument(
        "--series",
        action="append",
        default=[],
        metavar="NAME",
        help="score this series alone; can be repeated",
    )
    parser.add_argument("--horizon", type=int, metavar="DAYS", help="score the first DAYS of each forecast")
    parser.add_argument("--ensemble", action="store_true", help="add the runs' equal-weight ensemble")
    parser.add_argument(
        *("-o", "--output"),
        metavar="FOLDER",
        help="where the tables and the report go, also written output.dir=FOLDER (by default, under runs)",
    )
    parser.epilog = (
        "A run can be scored if it has reports after period.fit_until. "
        "The first run listed is the reference of Rel-MSPE."
    )


def main(args: argparse.Namespace) -> int:
    from ..score import score

    folders, output = folders_and_output(args)
    scores = score(folders, output=output, series=args.series, horizon=args.horizon, ensemble=args.ensemble)
    print(scores.text)
    print_folder(scores.folder)
    return 0
