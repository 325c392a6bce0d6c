"""Finding a published file: in the data folders, in the cache, or by downloading it once."""

import contextlib
import functools
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path

import platformdirs
import yaml

from ...schemas.errors import Fault, InputError
from .ledger import Content, Ledger
from .names import HERE

TIMEOUT = 20  # seconds of silence after which a download is given up
_first_folders: ContextVar[tuple[Path, ...]] = ContextVar("data_folders", default=())


@dataclass(frozen=True)
class Published:
    url: str | None  # to download from
    sha256: str | None
    page: str | None = None  # to get it from by hand


@functools.cache
def registry() -> dict[str, Published]:
    return {
        name: Published(
            group.get("address") and group["address"] + Path(name).name, sha256, group.get("page")
        )
        for group in yaml.safe_load((HERE / "sources.yaml").read_text(encoding="utf-8"))
        for name, sha256 in group["files"].items()
    }


@contextlib.contextmanager
def data_folder(path: str | Path) -> Iterator[None]:
    """Look in this folder before EPISWEEP_DATA."""
    token = _first_folders.set((Path(path), *_first_folders.get()))
    try:
        yield
    finally:
        _first_folders.reset(token)


def cache_folder() -> Path:
    return Path(os.environ.get("EPISWEEP_CACHE") or platformdirs.user_cache_dir("episweep")).expanduser()


def at_hand(name: str) -> Path | None:
    """The file, if it needs no download. A user's own copy may be a later edition, so it is not checked."""
    own = os.environ.get("EPISWEEP_DATA")
    for folder in (*_first_folders.get(), *([Path(own).expanduser()] if own else [])):
        if (folder / name).is_file():
            return folder / name
    cached, expected = cache_folder() / name, registry()[name].sha256
    return cached if cached.is_file() and expected in (None, _sha256(cached)) else None


def read_published(name: str, key: str, ledger: Ledger) -> Content:
    return ledger.read(at_hand(name) or _download(name, key, ledger), key, name)


def _sha256(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _download(name: str, key: str, ledger: Ledger) -> Path:
    published, target = registry()[name], cache_folder() / name
    own = os.environ.get("EPISWEEP_DATA")
    where = Path(own) / name if own else f"{name} in a folder that EPISWEEP_DATA names"
    hint = f"Get it from {published.url or published.page} and save it as {where}."
    if not published.url or os.environ.get("EPISWEEP_OFFLINE", "0").lower() not in ("", "0", "false", "no"):
        code, problem = ("E409", "is damaged in the cache") if target.is_file() else ("E401", "is needed")
        why = "EPISWEEP_OFFLINE forbids a download" if published.url else "it has no fixed address"
        raise InputError(Fault(code, f"{name} {problem}, and {why}", key, hint))

    import pooch

    # The download goes to a scratch folder, so that not even a killed run leaves part of it in the cache.
    with tempfile.TemporaryDirectory() as scratch:
        fetched = Path(scratch) / target.name
        try:
            pooch.HTTPDownloader(timeout=TIMEOUT, chunk_size=1 << 16)(published.url, str(fetched), None)
        except OSError as error:
            status = getattr(getattr(error, "response", None), "status_code", None)
            why = f"the server answered {status}" if status else "the connection failed or was cut off"
            raise InputError(Fault("E401", f"{name} could not be downloaded: {why}", key, hint)) from None
        if published.sha256 not in (None, pooch.file_hash(str(fetched))):
            raise InputError(Fault("E409", f"the download of {name} has the wrong checksum", key, hint))
        _keep(fetched, target, key)
    if not published.sha256:
        ledger.notice(
            "unchecked_download", f"{name} was downloaded, and no checksum is known to check it by."
        )
    return target


def _keep(fetched: Path, target: Path, key: str) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as beside:
            os.replace(shutil.copy(fetched, beside), target)
    except OSError as error:
        message = f"{target} cannot be written: {error.strerror}"
        raise InputError(Fault("E401", message, key, "Set EPISWEEP_CACHE to a folder with room.")) from None
