"""List the scenarios, regions, models and other options to choose from."""

import argparse

from ._shared import add_config_dirs, printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("group", nargs="?", help="one group alone, such as scenario or region")
    add_config_dirs(parser)


def main(args: argparse.Namespace) -> int:
    from ..config.listing import list_options

    blocks = []
    for group, options in list_options(args.group, config_dirs=args.config_dirs).items():
        width = max(map(len, options))
        lines = [f"  {name:<{width}}  {about}".rstrip() for name, about in options.items()]
        blocks.append("\n".join(["episweep study NAME" if group == "study" else f"{group}=", *lines]))
    print(printable("\n\n".join(blocks)))
    return 0
