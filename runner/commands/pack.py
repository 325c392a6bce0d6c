"""Pack a run's scenario, data and expected numbers into one archive."""

import argparse
import shlex


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", help="a finished run's folder")
    parser.add_argument("-o", "--output", metavar="FILE.zip", help="by default, the folder's name with .zip")


def main(args: argparse.Namespace) -> int:
    from ..pack import pack

    path = pack(args.run, args.output)
    print(
        f"Wrote {path} ({path.stat().st_size / 1000:,.0f} kB). It holds every data file the run read, whole."
    )
    print(f"To reproduce the run: episweep run {shlex.quote(path.name)}")
    return 0
