"""Write the JSON Schema by which editors complete and check scenario files."""

import argparse
import json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "group", nargs="?", default="scenario", help="scenario (the default), model, priors, ..."
    )
    parser.add_argument(
        "-o", "--output", metavar="PATH", help="a .json file, or a folder for every group's schema"
    )


def main(args: argparse.Namespace) -> int:
    from ..config.editors import schema

    content = schema(args.group, args.output)
    print(f"Wrote {args.output}" if args.output else json.dumps(content, indent=2))
    return 0
