"""Work out infections, under-reporting and the IFR from a serosurvey, with no model."""

import argparse
import math
from pathlib import Path

from ...schemas.errors import Fault, InputError

BY_GROUP = {
    "tested": "the number of people tested",
    "positive": "the number who tested positive",
    "estimate": "the share who did, as a fraction",
    "lower": "the estimate's lower 95%% limit",
    "upper": "its upper 95%% limit",
    "sensitivity": "of the test (by default 1)",
    "specificity": "of the test (by default 1)",
    "population": "the people that the survey stands for",
    "ifr": "the infection fatality ratio assumed, as a fraction",
}
_SHARES = ("prevalence", "share_", "ifr_", "case_fatality_ratio")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "episweep backcalc --tested 2000 --positive 460 --population 1e6 --ifr 0.004 --deaths 150"
    survey = parser.add_argument_group("the survey, with a value for each part of the population")
    for name, text in BY_GROUP.items():
        survey.add_argument(f"--{name}", type=float, nargs="+", action="extend", metavar="X", help=text)
    add = parser.add_argument
    add("--cases", type=float, metavar="N", help="reported in all, up to the survey")
    add("--deaths", type=float, metavar="N", help="reported in all, up to the survey")
    add("--death-undercount", type=float, nargs="+", metavar="U", help="give the IFR at these undercounts")
    add("-o", "--output", metavar="FILE.csv", help="also write the table there")


def main(args: argparse.Namespace) -> int:
    from ...outputs import words
    from ...outputs.tables import Table, write_csv
    from ..backcalc import backcalc
    from ..new_file import new_file

    if args.output and Path(args.output).suffix.lower() != ".csv":
        raise InputError(
            Fault("E105", f"{args.output} is not the name of a CSV file", hint="End it in .csv.")
        )
    table = backcalc(
        **{name: getattr(args, name) for name in (*BY_GROUP, "cases", "deaths", "death_undercount")}
    )
    rows = []
    for name, values in table.iterrows():
        write = words.percent if str(name).startswith(_SHARES) else words.number
        digits = 5 if name == "infections" else 4
        value, lower, upper = ("infinite" if math.isinf(x) else write(x, digits) for x in values)
        rows.append([str(name), value, "" if lower == upper else f"{lower} to {upper}"])
    print(Table(["", "estimate", "95% interval"], rows, [1]).text())
    if "prevalence" in table.index:
        if math.isnan(table["lower"]["prevalence"]):
            print("\nFor intervals from the survey, give --tested, or --lower and --upper.")
        else:
            print("\nThe intervals allow for sampling error alone, and take the test and the IFR as known.")
        if table["estimate"]["prevalence"] == 0:
            print("Warning: The survey found no more positives than the test's false positives explain.")
    if args.output:
        with new_file(Path(args.output)) as draft:
            write_csv(draft, ["quantity", *table], table.reset_index().to_dict("records"))
    return 0
