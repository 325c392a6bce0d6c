"""Packing a finished run into an archive."""

import hashlib
import io
import json
import os
import zipfile
from pathlib import Path
from typing import Any, BinaryIO

from ..models.inputs import DataFile
from ..outputs.summary import read_summary
from ..schemas.errors import Fault, InputError
from .archive import DATA, FORMAT, MANIFEST, SCENARIO, SUMMARY, opened
from .config.compose import compose
from .config.editors import SCHEMA_FILE, SCHEMA_LINE, shipped_schema
from .config.files import dump_yaml
from .config.paths import map_paths, paths
from .data.inputs import load_inputs
from .new_file import new_file


def pack(run: str | os.PathLike, output: str | os.PathLike | None = None) -> Path:
    """Write a run's scenario, the data it read and its summary as one zip file, and return its path."""
    folder = Path(os.path.expanduser(run))
    if os.path.isfile(folder / "sweep.csv"):
        hint = "Pack one of its cells' folders; the sweep can be run again on that archive with -m."
        raise InputError(Fault("E502", "this is a sweep, not one run", hint=hint, place=str(run)))
    summary = read_summary(folder)
    with opened(folder) as source:
        composed = compose(source)
        with composed.placed():
            files = [file for file in load_inputs(composed.scenario).files if file.path]
    config = composed.scenario.as_dict()
    _check_unchanged(folder, config, files)
    places = _places(config, files)
    config = map_paths(config, lambda path: places.get(path, f"{DATA}/{Path(path).name}"))
    text = json.dumps(summary, indent=2)
    for path, place in places.items():
        text = text.replace(json.dumps(path)[1:-1], json.dumps(place)[1:-1])
    target = Path(os.path.expanduser(output or f"{folder.resolve().name}.zip"))
    with new_file(target) as draft, zipfile.ZipFile(draft, "w") as archive:
        texts = {SCENARIO: SCHEMA_LINE + dump_yaml(config), SUMMARY: text + "\n"}
        checksums = {name: _add(archive, name, io.BytesIO(text.encode())) for name, text in texts.items()}
        for path in dict.fromkeys(file.path for file in files):
            with open(path, "rb") as file:
                checksums[places[path]] = _add(archive, places[path], file)
        _add(archive, SCHEMA_FILE, io.BytesIO(shipped_schema()))
        manifest = {"format": FORMAT, "versions": summary["versions"], "files": checksums}
        _add(archive, MANIFEST, io.BytesIO(json.dumps(manifest, indent=2).encode()))
    return target


def _check_unchanged(folder: Path, config: dict[str, Any], files: list[DataFile]) -> None:
    """The summary is only worth sending with the very scenario and data that gave it."""
    from ..outputs.store import metadata, open_result

    recorded = metadata(open_result(folder))
    faults = []
    if map_paths(config, lambda path: Path(path).name) != recorded["scenario"]:
        hint = "Run it, and pack the new run."
        faults.append(Fault("E502", "it was edited after the run", hint=hint, place=str(folder / SCENARIO)))
    checksums = {file["sha256"] for file in recorded["files"]}
    for file in files:
        if file.sha256 not in checksums and not faults:
            hint = "Put the earlier file back, or run again and pack the new run."
            faults.append(Fault("E409", "the file has changed since the run", file.key, hint, file.path))
    if faults:
        raise InputError(faults)


def _places(config: dict[str, Any], files: list[DataFile]) -> dict[str, str]:
    """Where each file, and each folder that the scenario names, goes in the archive."""
    # A named source is found by its place in the data folder.
    places = {file.path: f"{DATA}/{file.name}" for file in files if "/" in file.name}
    own = [Path(file.path) for file in files if file.path not in places]
    named = set(paths(config))
    # Files of one folder stay side by side, since some sources come as a set.
    for number, folder in enumerate(dict.fromkeys(path.parent for path in own), 1):
        inside = [path for path in own if path.parent == folder]
        taken = {place.split("/")[1].casefold() for place in places.values()}
        home = f"{DATA}/{number}" if any(path.name.casefold() in taken for path in inside) else DATA
        if str(folder) in named:
            home = places[str(folder)] = f"{DATA}/{number}/{folder.name}"
        places |= {str(path): f"{home}/{path.name}" for path in inside}
    return places


def _add(archive: zipfile.ZipFile, name: str, source: BinaryIO) -> str:
    entry = zipfile.ZipInfo(name)  # with no date, so packing twice gives the same bytes
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.external_attr = 0o100644 << 16
    checksum = hashlib.sha256()
    with archive.open(entry, "w") as target:
        while chunk := source.read(1 << 20):
            checksum.update(chunk)
            target.write(chunk)
    return checksum.hexdigest()
