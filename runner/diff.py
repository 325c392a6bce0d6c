"""How two scenarios or runs differ."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..schemas.errors import Fault, InputError
from .agreement import number, section
from .archive import SUMMARY, is_archive, unpacked
from .commands._shared import is_override
from .config.compose import Folders, Source, compose
from .config.paths import map_paths, paths
from .config.search import SearchPath


class Difference(NamedTuple):
    part: str  # "scenario", "data", "versions" or "results"
    key: str
    first: Any  # None where a side has no such key
    second: Any


def diff(first: Source, second: Source, *, config_dirs: Folders = ()) -> list[Difference]:
    """The differences between two scenario files, scenario names, runs' folders or archives.

    Scenarios are compared as resolved, files by name and contents, and results if both sides have them.
    """
    sides, faults = [], list[Fault]()
    for source in (first, second):
        try:
            sides.append(_side(source, config_dirs))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    one, other = sides
    parts = [part for part in one if part in other]
    if "results" in parts:  # a run knows what it read, whatever has become of the files since
        parts.remove("files")
    return [
        Difference("data" if part == "files" else part, key, a, b)
        for part in parts
        for key, a, b in _differences(one[part], other[part], "")
        if part != "files" or (a and b)
    ]


def _side(source: Source, config_dirs: Folders) -> dict[str, Any]:
    if not isinstance(source, str | os.PathLike):
        return _parts(compose(source, (), config_dirs).scenario.as_dict(), None)
    if is_archive(source):
        with unpacked(source) as archive:
            return _parts(compose(archive.scenario).scenario.as_dict(), archive.expected)
    word = os.fspath(source)
    if not os.path.exists(word) and word in SearchPath.of(config_dirs).options("scenario"):
        word = f"scenario={word}"
    if is_override(word):
        return _parts(compose(None, [word], config_dirs).scenario.as_dict(), None)
    summary = None
    if os.path.isfile(Path(word) / SUMMARY):
        from ..outputs.summary import read_summary

        summary = read_summary(Path(word))
    return _parts(compose(word, (), config_dirs).scenario.as_dict(), summary)


def _parts(config: dict[str, Any], summary: dict[str, Any] | None) -> dict[str, Any]:
    files = {}
    for path in filter(os.path.isfile, paths(config)):
        with open(path, "rb") as file:
            files[Path(path).name] = _short(hashlib.file_digest(file, "sha256").hexdigest())
    parts = {"scenario": map_paths(config, lambda path: Path(path).name), "files": files}
    if summary is None:
        return parts
    listed = section(summary, "data").get("files")
    read = [section(file) for file in listed] if isinstance(listed, list) else []
    results = {
        f"{group}.{name}": _interval(section(entry))
        for group in ("estimates", "parameters")
        for name, entry in section(summary, group).items()
    }
    if (evidence := number(section(summary, "log_evidence"), "value")) is not None:
        results["log_evidence"] = (
            f"{evidence:.2f} +/- {number(section(summary, 'log_evidence'), 'error') or 0:.2f}"
        )
    data = {str(file.get("name")): _short(file.get("sha256")) for file in read}
    return parts | {"data": data, "versions": section(summary, "versions"), "results": results}


def _short(checksum: Any) -> str:
    return f"sha256 {checksum!s:.12}"


def _interval(entry: dict[str, Any]) -> str | None:
    median, lower, upper = (number(entry, key) for key in ("median", "lower", "upper"))
    if median is None:
        return None
    return (
        f"{median:.4g}"
        if lower is None or upper in (None, lower)
        else f"{median:.4g} ({lower:.4g} to {upper:.4g})"
    )


def _differences(a: Any, b: Any, key: str) -> Iterator[tuple[str, Any, Any]]:
    if (
        isinstance(a, list)
        and isinstance(b, list)
        and len(a) == len(b)
        and a
        and isinstance(a[0], dict | list)
    ):
        a, b = dict(enumerate(a)), dict(enumerate(b))
    if isinstance(a, dict) and isinstance(b, dict):
        for name in a | b:
            yield from _differences(a.get(name), b.get(name), f"{key}.{name}" if key else str(name))
    elif a != b:
        yield key, a, b
