"""The `episweep` command. Each module of runner/commands is one of its commands."""

import argparse
import gc
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from types import ModuleType

from ..schemas.errors import InputError, suggest
from . import commands
from .commands._shared import printable

_MOST_FAULTS = 100
_ABOUT = """Fit Bayesian epidemic models declared in YAML, sweep their assumptions and compare the results.

examples:
  episweep run
  episweep run my_scenario.yaml seed=2 output.dir=runs/a
  episweep run -m scenario=india assumptions.death_undercount=1,2.2,5

`episweep COMMAND --help` describes a command.
Exit status: 0 done, 2 bad config or data (nothing was fitted), 1 anything else."""


def _names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(commands.__path__) if module.name[0] != "_"]


def _command(name: str) -> ModuleType:
    return importlib.import_module(f"{commands.__name__}.{name}")


def _overview() -> str:
    lines = [f"  {name:<10}{(_command(name).__doc__ or '').splitlines()[0]}" for name in _names()]
    return "\n".join(["usage: episweep COMMAND [ARGUMENT ...]", "", "commands:", *lines, "", _ABOUT])


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """A command's arguments, with its name as `command`. Flags and overrides may come in any order."""
    name, *rest = argv
    if name not in _names():
        hint = suggest(name, _names())
        if "=" in name or name.startswith("-") or os.path.exists(name):
            hint = f"The command comes first, as in: episweep run {name}"
        print(f"episweep: there is no command '{name}'. {hint}", file=sys.stderr)
        raise SystemExit(2)
    command = _command(name)
    parser = argparse.ArgumentParser(f"episweep {name}", description=command.__doc__, allow_abbrev=False)
    parser.set_defaults(command=name)
    command.add_arguments(parser)
    return parser.parse_intermixed_args(rest)


def _run(argv: Sequence[str]) -> int:
    if not argv or argv[0] in ("-h", "--help", "help"):
        if len(argv) < 2:
            print(_overview())
            return 0
        argv = [argv[1], "--help"]
    if argv[0] == "--version":
        from importlib.metadata import version

        print("episweep", version("episweep"))
        return 0
    args = parse(argv)
    if hasattr(args, "config_name"):
        from .config import flags

        if flags.answer(args):
            return 0
    return _command(args.command).main(args)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a region's name must not crash an ASCII terminal
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return status
    except SystemExit as stop:  # from argparse
        if not isinstance(stop.code, int):
            raise
        return stop.code
    except InputError as error:
        for fault in error.faults[:_MOST_FAULTS]:
            print(printable(str(fault)), file=sys.stderr)
        if len(error.faults) > _MOST_FAULTS:
            print(f"... and {len(error.faults) - _MOST_FAULTS:,} more faults.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nInterrupted. Finished runs are kept, and the same command carries on.", file=sys.stderr)
    except BrokenPipeError:  # as in `episweep schema | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (OSError, MemoryError) as error:  # the machine's trouble, which a traceback would not explain
        print(f"episweep: {str(error) or 'out of memory'}", file=sys.stderr)
    return 1


def program() -> int:
    """`main` in a process of its own, where Python's garbage collector is ours to set.

    The libraries make a million lasting objects, and searching them again and again cost 2 s a run.
    """
    gc.set_threshold(50_000, 3, 3)
    status = main()
    gc.freeze()
    return status
