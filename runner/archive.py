"""One zip file that holds a run's scenario, its data and the numbers to expect.

An archive comes from someone else, so only the files that its manifest lists are taken out, as plain
files in a scratch folder, and its scenario may read nothing outside that folder.
"""

import errno
import hashlib
import json
import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..schemas import limits
from ..schemas.errors import Fault, InputError
from .agreement import agreement
from .config.compose import Source, assemble, settle
from .config.paths import is_path

__all__ = ["agreement", "is_archive", "opened", "unpacked"]

FORMAT = 1
MANIFEST, SCENARIO, SUMMARY, DATA = "manifest.json", "scenario.yaml", "summary.json", "data"
_JSON_BYTES = 16 * limits.YAML_BYTES
_PART = re.compile(r"[^/\\:\x00-\x1f]*[^/\\:\x00-\x1f. ]")


class Unpacked(NamedTuple):
    scenario: Path
    data: Path
    expected: dict[str, Any]  # the sender's summary, with the manifest's `versions`


def is_archive(path: Any) -> bool:
    if not isinstance(path, str | os.PathLike) or not os.path.isfile(path):
        return False
    suffix = Path(path).suffix.lower()
    return suffix == ".zip" or (suffix != ".xlsx" and zipfile.is_zipfile(path))


@contextmanager
def opened(source: Source) -> Iterator[Source]:
    """`source` ready to compose, with the data that an archive or a run's folder brings along in reach."""
    with ExitStack() as stack:
        data = None
        if isinstance(source, str | os.PathLike):
            path = Path(os.path.expanduser(source))
            if is_archive(path):
                source, data, _ = stack.enter_context(unpacked(path))
            elif os.path.isdir(path) or path.name == SCENARIO:
                data = (path if os.path.isdir(path) else path.parent) / DATA
        if data and data.is_dir():
            from .data.sources import data_folder

            stack.enter_context(data_folder(data))
        yield source


@contextmanager
def unpacked(path: str | os.PathLike) -> Iterator[Unpacked]:
    """The archive's files, checked against their checksums, for as long as the block lasts."""
    with tempfile.TemporaryDirectory(prefix="episweep-") as scratch:
        folder = Path(scratch).resolve()
        try:
            manifest = _extract(Path(path), folder)
            expected = _json((folder / SUMMARY).open("rb"), SUMMARY, Path(path))
            _check_paths(folder)
            (folder / DATA).mkdir(exist_ok=True)
            yield Unpacked(
                folder / SCENARIO, folder / DATA, expected | {"versions": manifest.get("versions")}
            )
        except InputError as error:
            raise InputError(_named(fault, folder, path) for fault in error.faults) from None


def _named(fault: Fault, folder: Path, archive: str | os.PathLike) -> Fault:
    """The fault with the archive's name in place of the scratch folder's."""
    scratch = re.compile(f"{re.escape(str(folder))}|^[^:]*{re.escape(folder.name)}(?=[/\\\\])")
    place = scratch.sub(lambda _: str(archive), fault.place)
    return replace(fault, place=place, message=fault.message.replace(str(folder), str(archive)))


def _refusal(
    archive: Path, code: str, message: str, hint: str = "Ask for it to be packed again."
) -> InputError:
    return InputError(Fault(code, message, hint=hint, place=str(archive)))


def _extract(archive: Path, folder: Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(archive) as packed:
            # Unzipping and zipping again often adds a folder on top.
            found = [name for name in packed.namelist() if name.rpartition("/")[2] == MANIFEST]
            if not found:
                raise _refusal(
                    archive, "E502", f"the zip file has no {MANIFEST}", "Make one with episweep pack."
                )
            top = min(found, key=len).removesuffix(MANIFEST)
            manifest = _json(packed.open(top + MANIFEST), MANIFEST, archive)
            files = _listed(manifest, archive)
            if missing := [name for name in files if top + name not in packed.NameToInfo]:
                raise _refusal(archive, "E502", f"the archive lacks {', '.join(missing)}")
            if sum(packed.getinfo(top + name).file_size for name in files) > limits.DATA_FILE_BYTES:
                message = f"the archive unpacks to more than {limits.DATA_FILE_BYTES:,} bytes"
                raise _refusal(archive, "E106", message)
            for name, checksum in files.items():
                if _copy(packed, top + name, folder / name) != checksum:
                    hint = "Ask for another copy. To change a packed scenario, unzip it and run the folder."
                    raise _refusal(archive, "E409", f"{name} has changed since it was packed", hint)
    # zipfile answers a password with RuntimeError, and a damaged offset with EINVAL.
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError, OSError) as error:
        if isinstance(error, OSError) and error.errno != errno.EINVAL:
            raise
        message = f"the archive is cut off, damaged or not a zip file ({error})"
        raise _refusal(archive, "E502", message, "Ask for another copy.") from None
    return manifest


def _json(file: Any, name: str, archive: Path) -> dict[str, Any]:
    with file:
        content = file.read(_JSON_BYTES)
    try:
        if isinstance(value := json.loads(content), dict):
            return value
    except (ValueError, RecursionError):
        pass
    raise _refusal(archive, "E502", f"{name} cannot be read")


def _listed(manifest: dict[str, Any], archive: Path) -> dict[str, str]:
    """The manifest's files with their checksums."""
    number, files = manifest.get("format"), manifest.get("files")
    if isinstance(number, int) and number > FORMAT:
        message = f"the archive is of format {number}, and this version reads up to {FORMAT}"
        raise _refusal(archive, "E107", message, "Upgrade episweep.")
    if number != FORMAT or not isinstance(files, dict) or not {SCENARIO, SUMMARY} <= set(files):
        raise _refusal(archive, "E502", f"{MANIFEST} is not that of a packed run")
    if len(files) > limits.PARAMETERS:
        raise _refusal(archive, "E106", f"the archive lists more than {limits.PARAMETERS:,} files")
    for name in set(files) - {SCENARIO, SUMMARY}:
        first, *parts = name.split("/")
        plain = all(_PART.fullmatch(part) and len(part.encode(errors="replace")) < 256 for part in parts)
        inside_a_file = any(str(parent) in files for parent in Path(name).parents)
        if first != DATA or not 0 < len(parts) < 10 or not plain or inside_a_file:
            raise _refusal(archive, "E104", f"{name!r} is not a file of the archive's data folder")
    return files


def _copy(packed: zipfile.ZipFile, name: str, target: Path) -> str:
    if packed.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("only deflate is read")  # the others unpack without a bound on memory
    target.parent.mkdir(parents=True, exist_ok=True)
    checksum = hashlib.sha256()
    with packed.open(name) as source, target.open("wb") as copy:
        while chunk := source.read(1 << 20):
            checksum.update(chunk)
            copy.write(chunk)
    return checksum.hexdigest()


def _check_paths(folder: Path) -> None:
    root, _ = settle(assemble(folder / SCENARIO, (), ())[0])
    message, hint = "a packed scenario may only read the archive's own data", "Ask for it to be packed again."
    faults = [
        Fault("E104", message, ".".join(key), hint, node.place)
        for key, node in root.walk()
        if is_path(key) and isinstance(node.value, str) and not Path(node.value).is_relative_to(folder / DATA)
    ]
    if faults:
        raise InputError(faults)
