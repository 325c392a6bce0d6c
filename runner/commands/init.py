"""Write a short scenario for your own counts, ready to run."""

import argparse
import re
import shlex
import sys
from pathlib import Path

from ...schemas.errors import Fault, InputError
from ._shared import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the scenario is written to NAME.yaml")
    parser.add_argument(
        "--data",
        required=True,
        action="append",
        metavar="FILE",
        help="the table of counts; repeat it as --data cases=FILE --data deaths=FILE for a table of each",
    )
    parser.add_argument("--region", help="the place to fit; by default, the table's only one, or NAME")
    parser.add_argument("--population", type=float, metavar="PEOPLE", help="by default it is looked up")
    parser.add_argument(
        "overrides",
        nargs="*",
        metavar="OVERRIDE",
        help="keys under data, region or period to write, such as data.date_order=day_first",
    )


def _files(given: list[str]) -> str | dict[str, str]:
    from ..data.extract import series_of_file

    files = {}
    for word in given:
        named = None if Path(word).exists() else re.fullmatch(r"(\w+)=(.+)", word)
        if not named and len(given) == 1:
            return word
        series, path = named.groups() if named else (series_of_file(Path(word).name), word)
        if not series or series in files:
            hint = "Write --data cases=FILE --data deaths=FILE."
            raise InputError(Fault("E105", f"it is not clear which series {word} holds", hint=hint))
        files[series] = path
    return files


def main(args: argparse.Namespace) -> int:
    from ..config.compose import bare_table, compose
    from ..config.editors import schema_line
    from ..config.overrides import to_word
    from ..data.starter import starter

    path = Path(args.name if args.name.endswith((".yaml", ".yml")) else f"{args.name}.yaml")
    if path.exists():
        raise InputError(
            Fault("E501", "the file is already there", hint="Choose another name.", place=str(path))
        )
    for word in args.overrides:
        if not re.match(r"\+*(data|region|period)\.", word):
            hint = "It takes keys under data, region and period. Give the others to `episweep run`."
            raise InputError(Fault("E105", f"init cannot write {word}", hint=hint))
    given = {"data.file": _files(args.data), "region.name": args.region, "region.population": args.population}
    words = [to_word(key, value) for key, value in given.items() if value is not None]
    scenario = compose(bare_table(), [*words, *args.overrides]).scenario
    text, stand_ins = starter(path, scenario.data, scenario.region, scenario.period)
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "x", encoding="utf-8") as file:
        file.write(schema_line(path.parent) + text)
    print(printable(f"Wrote {path}. Fit it with: episweep run {shlex.quote(str(path))}"))
    for key in stand_ins:
        print(f"Warning: region.{key} is not known, so the file has a stand-in. Replace it.", file=sys.stderr)
    return 0
