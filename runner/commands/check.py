"""Check a scenario and its data, and show what would be fitted."""

import argparse

from ._shared import add_scenario_arguments, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario_arguments(parser)
    parser.add_argument(
        "--prior-predictive", metavar="FILE.png", help="draw what the priors predict, beside the data"
    )


def main(args: argparse.Namespace) -> int:
    from ..check import check, sweep_text

    found = check(
        args.file,
        args.overrides,
        multirun=args.multirun,
        config_dirs=args.config_dirs,
        prior_predictive=args.prior_predictive,
    )
    checks = found if isinstance(found, list) else [found]
    print(printable(sweep_text(checks) if len(checks) > 1 else str(checks[0])))
    if args.prior_predictive:
        print(f"The prior predictive is in {args.prior_predictive}")
    print("No faults found.")
    return 0
