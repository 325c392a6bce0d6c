"""Hydra's flags that choose or show a config: --config-name, --cfg and --info."""

import argparse
from pathlib import Path
from typing import Any

from ...schemas.errors import Fault, InputError, suggest
from .compose import assemble, settle
from .files import dump_yaml
from .nodes import from_plain
from .overrides import PLACE, expand, split_options
from .search import SearchPath


def answer(args: argparse.Namespace) -> bool:
    """Acts on the flags, and says whether the command has nothing left to do."""
    if args.config_name:
        args.file = _named_file(args)
    if not (args.cfg or args.info):
        if args.package or args.resolve:
            message = "--package and --resolve go with --cfg"
            raise InputError(Fault("E105", message, hint="Add --cfg job.", place=PLACE))
        return False
    from ..archive import opened

    options, overrides = split_options(args.overrides)
    cells = expand(overrides, args.multirun, args.config_dirs)
    with opened(args.file) as source:
        for words, swept in cells:
            if swept:
                print("---  #", " ".join(f"{key}={value!r}" for key, value in swept.items()))
            print(_shown(args, source, words, options.hydra), end="")
    return True


def _named_file(args: argparse.Namespace) -> str:
    if args.file:
        message = f"both {args.file} and --config-name are given"
        raise InputError(Fault("E105", message, hint="Give one or the other.", place=PLACE))
    search = SearchPath.of(args.config_dirs)
    if (file := search.find(args.config_name)) is None:
        hint = suggest(args.config_name, [*search.options(""), *search.options("scenario")])
        raise InputError(Fault("E101", f"there is no config '{args.config_name}'", hint=hint, place=PLACE))
    return str(file)


def _shown(args: argparse.Namespace, source: Any, overrides: list[str], hydra: list[str]) -> str:
    """The config is not validated first, since it is most wanted when something is wrong with it."""
    root, faults, layers = assemble(source, overrides, args.config_dirs)
    settled, more = settle(root)
    if faults or more:
        raise InputError(faults + more)
    lines = []
    if args.info in ("all", "searchpath"):
        folders = SearchPath.of(args.config_dirs, Path(source) if source else None).folders
        lines += ["# Folders, in the order searched:", *(f"#   {folder}" for folder in folders)]
    if args.info in ("all", "defaults", "defaults-tree"):
        lines.append("# Files, in the order merged:")
        lines += [
            f"#   {'.'.join(layer.package) or '(top)':<14}{layer.document.root.place}" for layer in layers
        ]
    text = "".join(f"{line}\n" for line in lines)
    if not args.cfg and args.info not in ("all", "config"):
        return text
    config = {} if args.cfg == "hydra" else (settled if args.resolve else root).plain()
    if args.cfg in ("hydra", "all"):
        config = _hydra_config(hydra) | config
    if args.package:
        key = tuple(args.package.split("."))
        trail = from_plain(config).trail(key)
        if len(trail) <= len(key):
            hint = suggest(key[len(trail) - 1], trail[-1].children())
            raise InputError(Fault("E105", "the config has no such key", args.package, hint, PLACE))
        config = trail[-1].plain() if isinstance(trail[-1].value, dict) else {key[-1]: trail[-1].plain()}
    return text + dump_yaml(config, references=not args.resolve)


def _hydra_config(overrides: list[str]) -> dict[str, Any]:
    """Hydra's own settings, of which a sweep uses the launcher."""
    from hydra import compose, initialize
    from hydra.errors import HydraException
    from omegaconf import OmegaConf

    try:
        with initialize(version_base="1.3", job_name="episweep"):
            config = compose(overrides=overrides, return_hydra_config=True)
    except HydraException as error:
        message = " ".join(str(error).split("Config search path")[0].split())
        raise InputError(Fault("E105", message, "hydra", "Check the hydra overrides.", PLACE)) from None
    return {"hydra": OmegaConf.to_container(config.hydra, enum_to_str=True)}
