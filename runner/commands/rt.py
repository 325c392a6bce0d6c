"""Estimate R(t) from daily cases alone, with no model."""

import argparse
from pathlib import Path

from ...schemas.errors import Fault, InputError
from ._shared import add_scenario_arguments, printable

SETTINGS = ("sigma", "serial_interval", "window", "cutoff")
LAST_DAYS = 7  # shown in the terminal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario_arguments(parser)
    parser.epilog = (
        "FILE may also be a table: episweep rt counts.csv region.name=Kenya. "
        "The method is Bettencourt and Ribeiro's, with Systrom's changes."
    )
    add = parser.add_argument
    add("-o", "--output", metavar="FILE.csv", help="write every day's estimate there, and a plot to FILE.png")
    add("--sigma", type=float, help="the sd of R's daily step (by default, the most likely of 0.05 to 1)")
    add("--serial-interval", type=float, metavar="DAYS", help="by default 7")
    add("--window", type=int, metavar="DAYS", help="over which cases are smoothed (by default 7; 1 for none)")
    add("--cutoff", type=float, metavar="CASES", help="start at so many a day (by default 25, or else 10)")


def main(args: argparse.Namespace) -> int:
    from ...outputs.tables import Table, paragraph, write_csv
    from ..config.overrides import split_options
    from ..new_file import new_file
    from ..rt import rt

    folder = split_options(args.overrides)[0].output_dir
    output = Path(args.output) if args.output else folder and folder / "rt.csv"
    if output and output.suffix.lower() != ".csv":
        raise InputError(Fault("E105", f"{output} is not the name of a CSV file", hint="End it in .csv."))
    given = {name: value for name in SETTINGS if (value := getattr(args, name)) is not None}
    table = rt(args.file, args.overrides, multirun=args.multirun, config_dirs=args.config_dirs, **given)
    shown = table.groupby("region").tail(1 if args.multirun else LAST_DAYS).to_dict("records")
    rows = [
        [x["region"], f"{x['date']:%Y-%m-%d}", f"{x['mode']:.2f}", f"{x['lower']:.2f} to {x['upper']:.2f}"]
        for x in shown
    ]
    print(Table(["region", "date", "R(t)", "90% interval"], rows, [2]).text(), end="\n\n")
    said = f"Sigma is {table.attrs['sigma']:g}{'' if 'sigma' in given else ', chosen by likelihood'}."
    said += " The intervals allow for counting error alone, and for no delay in reporting."
    said += " The last days' estimates will change as more cases come in." * (args.window != 1)
    print(paragraph(said), *(paragraph(text, "Warning: ") for text in table.attrs["warnings"]), sep="\n")
    if not output:
        print(f"\nFor all {len(table):,} estimates and a plot, add -o rt.csv")
        return 0
    from ...outputs.figures.case_rt import draw_case_rt

    with new_file(output) as draft, new_file(output.with_suffix(".png")) as picture:
        write_csv(draft, list(table), table.astype({"date": str}).to_dict("records"))
        draw_case_rt(table, picture)
    print(printable(f"\nWrote {output} and {output.with_suffix('.png')}"))
    return 0
