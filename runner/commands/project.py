"""Replay a run's posterior under a change, with no refit: what would it avert?"""

import argparse

from ._shared import add_config_dirs, is_override
from .run import add_sweep_arguments, print_folder

_EXAMPLES = """examples:
  episweep project RUN region.lockdowns.0.end=2020-05-03
  episweep project RUN changes.transmission.factor=1.4 changes.transmission.start=2021-02-01 \\
      period.end=2021-06-30

The run's own scenario is the baseline. period.end, trajectories, seed and model.outputs apply to it too.
output.dir=FOLDER says where the result goes."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="the folder of a run, or of a sweep")
    parser.add_argument("overrides", nargs="*", default=[], metavar="OVERRIDE", help="what to change")
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep the values of KEY=a,b,c")
    add_config_dirs(parser)
    add_sweep_arguments(parser)
    parser.formatter_class, parser.epilog = argparse.RawDescriptionHelpFormatter, _EXAMPLES


def main(args: argparse.Namespace) -> int:
    from ...outputs.projection import read_projections
    from ...outputs.projection_report import projection_text, sweep_text
    from ..project import Projection, project

    # The folder may stand anywhere among the overrides.
    words = [args.run, *args.overrides]
    run = words.pop(next((index for index, word in enumerate(words) if not is_override(word)), 0))
    result = project(
        run, words, multirun=args.multirun, config_dirs=args.config_dirs, cell_reports=args.cell_reports
    )
    if isinstance(result, Projection):
        print(projection_text(result.summary))
    else:
        print(sweep_text(read_projections(result.folder)))
    print_folder(result.folder)
    return 0
