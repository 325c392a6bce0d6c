"""A scenario runner for Bayesian epidemic models. Its commands are functions of the same names."""

from importlib import import_module
from typing import Any

# Each is imported when it is first used, so that `import episweep` is instant.
_PUBLIC = {
    "run": "runner.api:run",
    "study": "runner.api:study",
    "Run": "runner.api:Run",
    "Sweep": "runner.api:Sweep",
    "check": "runner.check:check",
    "simulate": "runner.simulate:simulate",
    "list": "runner.config.listing:list_options",
    "compare": "runner.compare:compare",
    "score": "runner.score:score",
    "project": "runner.project:project",
    "export": "runner.export:export",
    "log": "runner.log:log",
    "ui": "runner.ui:ui",
    "pack": "runner.pack:pack",
    "diff": "runner.diff:diff",
    "schema": "runner.config.editors:schema",
    "rt": "runner.rt:rt",
    "backcalc": "runner.backcalc:backcalc",
    "InputError": "schemas.errors:InputError",
}
__all__ = [name for name in _PUBLIC if name != "list"]  # `import *` must not hide the built-in


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in _PUBLIC:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    module, attribute = _PUBLIC[name].split(":")
    return getattr(import_module(f".{module}", __name__), attribute)


def __dir__() -> list[str]:
    return [*_PUBLIC, "__version__"]
