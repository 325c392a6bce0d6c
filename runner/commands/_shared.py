"""The arguments of every command that takes a scenario."""

import argparse
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...schemas.errors import Fault, InputError

if TYPE_CHECKING:
    from ..config.compose import Composed


def is_override(word: str) -> bool:
    # The folder of a sweep's cell may have = in its name.
    return bool(re.fullmatch(r"[+~]*[^=]*=.*|~\w[\w.@\[\]]*", word, re.DOTALL)) and not os.path.exists(word)


class _FileAndOverrides(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, args: Any, words: Any, option: Any = None) -> None:
        files = [word for word in words if not is_override(word)]
        if len(files) > 1:
            parser.error(
                f"one scenario file is expected, not {', '.join(files)}. "
                "An override is written KEY=VALUE, with no spaces."
            )
        args.file = files[0] if files else None
        args.overrides = [word for word in words if word not in files]


def add_config_dirs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        *("--config-dir", "-cd", "--config-path", "-cp"),
        dest="config_dirs",
        action="append",
        default=[],
        metavar="DIR",
        help="a folder of your own groups (scenario/, priors/, ...), searched before the shipped ones",
    )


def add_scenario_arguments(parser: argparse.ArgumentParser, multirun: bool = True) -> None:
    """Gives `args.file`, `args.overrides`, `args.multirun` and `args.config_dirs`."""
    parser.set_defaults(file=None, multirun=False)
    parser.add_argument(
        "overrides",
        nargs="*",
        default=[],
        action=_FileAndOverrides,
        metavar="FILE | OVERRIDE",
        help="a scenario file, a run's folder or an archive (by default, scenario=india_early), "
        "and overrides such as scenario=india, assumptions.ifr=0.003 or fix.tau=176",
    )
    if multirun:
        parser.add_argument("-m", "--multirun", action="store_true", help="sweep the values of KEY=a,b,c")
    add_config_dirs(parser)
    hydra = parser.add_argument_group("Hydra's flags")
    hydra.add_argument("--config-name", "-cn", metavar="NAME", help="start from NAME.yaml in a config folder")
    hydra.add_argument("--cfg", "-c", choices=["job", "hydra", "all"], help="print the config and stop")
    hydra.add_argument("--resolve", action="store_true", help="with --cfg, fill in references and paths")
    hydra.add_argument("--package", "-p", metavar="KEY", help="with --cfg, print this key alone")
    hydra.add_argument(
        *("--info", "-i"),
        nargs="?",
        const="all",
        choices=["all", "config", "defaults", "defaults-tree", "searchpath"],
        help="print the folders searched and the files merged, and stop",
    )


def scenario_from(args: argparse.Namespace) -> "Composed":
    """The one scenario that the arguments describe. Options such as `output.dir` are left aside."""
    from ..config.compose import compose
    from ..config.overrides import split_options

    return compose(args.file, split_options(args.overrides)[1], args.config_dirs)


def folders_and_output(args: argparse.Namespace) -> tuple[list[str], Path | None]:
    """The folders among `args.words`, and the place that -o or output.dir names."""
    from ..config.overrides import split_options

    options = [word for word in args.words if is_override(word)]
    if strays := [word for word in options if not word.startswith("output.dir=")]:
        hint = "Give folders that exist. The only option is output.dir=FOLDER."
        raise InputError(
            Fault("E105", f"'{word}' has no meaning here", "", hint, "command line") for word in strays
        )
    output = Path(args.output) if args.output else split_options(options)[0].output_dir
    return [word for word in args.words if word not in options], output


def printable(text: str) -> str:
    """Messages quote users' files, whose control characters must not reach the terminal."""
    return "".join(
        letter if letter.isprintable() or letter == "\n" else ascii(letter)[1:-1] for letter in text
    )
