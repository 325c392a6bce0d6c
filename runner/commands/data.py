"""Show how the counts are read and cleaned, without fitting."""

import argparse
import re
from pathlib import Path

from ...schemas.errors import Fault, InputError
from ._shared import add_scenario_arguments, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_scenario_arguments(parser, multirun=False)
    parser.epilog = "FILE may also be a table: episweep data counts.csv region.name=Kenya"
    plot = parser.add_mutually_exclusive_group()
    plot.add_argument(
        "--plot", metavar="FILE.png", help="where the plot goes (by default, runs/data/NAME.png)"
    )
    plot.add_argument("--no-plot", action="store_true", help="draw no plot")


def is_table(file: str | None) -> bool:
    from ..archive import is_archive

    if file is None or Path(file).suffix.lower() in (".yaml", ".yml", ".json"):
        return False
    if Path(file).is_dir():
        return not (Path(file) / "scenario.yaml").exists()
    return Path(file).suffix.lower() in (".xlsx", ".xlsm") or not is_archive(file)


def main(args: argparse.Namespace) -> int:
    from ..archive import opened
    from ..config.compose import bare_table, compose
    from ..config.overrides import split_options, to_word
    from ..data.overview import draw, overview

    if args.plot and (not args.plot.lower().endswith(".png") or Path(args.plot).is_dir()):
        raise InputError(Fault("E105", f"{args.plot} is not the name of a PNG image", hint="End it in .png."))
    options, overrides = split_options(args.overrides)
    if table := is_table(args.file):
        chosen = any(word.startswith("scenario=") for word in overrides)
        overrides = [to_word("data.file", args.file), *overrides]
        composed = compose(None if chosen else bare_table(), overrides, args.config_dirs)
        scenario, names = composed.scenario, composed.scenario.series() if chosen else None
        seen = overview(names, scenario.data, scenario.region, scenario.period)
    else:
        with opened(args.file) as source:
            composed = compose(source, overrides, args.config_dirs)
            scenario = composed.scenario
            with composed.placed():
                seen = overview(scenario.series() or None, scenario.data, scenario.region, scenario.period)
    print(printable(str(seen)))
    if not args.no_plot:
        name = re.sub(r"[^\w-]+", "_", Path(args.file).stem if table else scenario.name)[:100]
        path = Path(args.plot) if args.plot else Path(options.output_dir or "runs/data") / f"{name}.png"
        draw(seen, path)
        print(f"\nThe plot is in {path}")
    return 0
