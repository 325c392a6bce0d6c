"""`python -m benchmarks [NAME ...]` runs those benchmarks, or all of them. `--list` names them."""

import argparse
import ast
import importlib
import os
import platform
from pathlib import Path

HERE = Path(__file__).parent


def available() -> dict[str, str]:
    """Each module with a `main`, and the first line of its docstring."""
    modules = {
        path.stem: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(HERE.glob("[a-z]*.py"))
    }
    return {
        name: (ast.get_docstring(module) or name).splitlines()[0]
        for name, module in modules.items()
        if any(isinstance(part, ast.FunctionDef) and part.name == "main" for part in module.body)
    }


def main() -> None:
    benchmarks = available()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--list", action="store_true")
    args = parser.parse_args()
    if unknown := set(args.names) - set(benchmarks):
        parser.error(f"no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(benchmarks)}")
    if (published := HERE.resolve().parents[1] / "shared" / "data").is_dir():
        os.environ.setdefault("EPISWEEP_DATA", str(published))
    if not args.list:
        print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in args.names or benchmarks:
        print(
            f"{name:20} {benchmarks[name]}" if args.list else f"\n== {name}: {benchmarks[name]}", flush=True
        )
        if not args.list:
            importlib.import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
