"""Write synthetic counts that `run` can read back, and show the true values."""

import argparse
import shlex
from pathlib import Path

from ._shared import add_scenario_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario_arguments(parser, multirun=False)
    parser.add_argument(
        "-o", "--output", metavar="FILE.csv", help="by default simulated.csv, in output.dir if given"
    )


def main(args: argparse.Namespace) -> int:
    from ..config.overrides import split_options
    from ..simulate import simulate

    output = args.output or (split_options(args.overrides)[0].output_dir or Path()) / "simulated.csv"
    counts, truth, words = simulate(args.file, args.overrides, config_dirs=args.config_dirs, output=output)
    width = max(map(len, truth), default=0)
    print("True values:", *(f"  {name:<{width}}  {value:.6g}" for name, value in truth.items()), sep="\n")
    print(f"Wrote {len(counts)} days to {output}. To fit them, run with {shlex.join(words)}")
    return 0
