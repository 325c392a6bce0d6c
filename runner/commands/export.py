"""Write runs, sweeps or projections as a tidy table, or their forecasts for a hub."""

import argparse

from ._shared import folders_and_output, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="+", metavar="RESULT", help="folders of runs, sweeps or projections")
    parser.add_argument(
        *("-o", "--output"),
        metavar="FILE",
        help="a .csv or .parquet file; for hubverse also a folder, to hold a file for each model and date "
        "(by default, RESULT.csv, or the folder model-output)",
    )
    parser.add_argument("--format", default="tidy", metavar="NAME", help="tidy (the default) or hubverse")
    parser.add_argument(
        "--series",
        action="append",
        default=[],
        metavar="NAME[=TITLE]",
        help="keep this series alone, under that title; can be repeated",
    )
    parser.add_argument(
        "--draws",
        type=int,
        metavar="N",
        help="so many draws: in place of summaries, or for a hub as samples (100)",
    )
    parser.add_argument("--parquet", action="store_true", help="write Parquet where -o names no file")
    hub = parser.add_argument_group("for hubverse")
    hub.add_argument("--weekly", action="store_true", help="weekly totals, with the horizon in weeks")
    hub.add_argument("--horizon", type=int, metavar="N", help="the last horizon to write, in days or weeks")
    hub.add_argument("--reference-date", metavar="DATE", help="where horizon 0 ends (the last day fitted)")
    hub.add_argument("--model-id", metavar="TEAM-MODEL", help="by default, episweep- and the scenario's name")
    hub.add_argument("--location", metavar="CODE", help="by default, the region's name")


def main(args: argparse.Namespace) -> int:
    from ..export import export

    names = (
        "format",
        "series",
        "draws",
        "parquet",
        "weekly",
        "horizon",
        "reference_date",
        "model_id",
        "location",
    )
    folders, output = folders_and_output(args)
    for file in export(folders, output=output, **{name: getattr(args, name) for name in names}):
        print(f"Wrote {printable(str(file))}")
    return 0
