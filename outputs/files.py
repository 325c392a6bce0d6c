"""Files that appear whole or not at all, and JSON that any parser reads."""

import contextlib
import json
import math
import os
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..schemas.errors import Fault, InputError

FORMAT = 1  # of summary.json, sweep.json and sweep.zarr


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A place to write a file or folder, which takes the place of `path` once the block has ended well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft, old = (path.with_name(f".{path.name}.{state}") for state in ("draft", "old"))
    _remove(draft)  # left by a process that was killed
    _remove(old)
    try:
        yield draft
        if path.is_dir():
            path.rename(old)
        os.replace(draft, path)
    finally:
        _remove(draft)
        _remove(old)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode("utf-8", errors="replace"))


def plain(value: Any) -> Any:
    """With only the types of strict JSON: NaN and infinity become null."""
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    write_text(path, json.dumps(plain(content), indent=2, allow_nan=False) + "\n")


def read_json(path: Path, needs: Mapping[str, type]) -> dict[str, Any]:
    """One of our own JSON files, which must hold the keys of `needs` with values of their types."""

    def refuse(code: str, message: str, hint: str) -> InputError:
        return InputError(Fault(code, message, hint=hint, place=str(path.parent)))

    hint = "Give the folder of a finished run or sweep."
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        missing = f"it holds no {path.name}" if path.parent.is_dir() else "there is no such folder"
        raise refuse("E502", missing, hint) from None
    except (OSError, ValueError, RecursionError) as error:
        raise refuse("E502", f"{path.name} cannot be read: {error}", hint) from None
    if not isinstance(content, dict) or not isinstance(content.get("format"), int):
        raise refuse("E502", f"{path.name} was not written by episweep", hint)
    if content["format"] > FORMAT:
        message = f"{path.name} is of format {content['format']}, and this version reads up to {FORMAT}"
        raise refuse("E107", message, "Upgrade episweep.")
    if lacking := [key for key, kind in needs.items() if not isinstance(content.get(key), kind)]:
        raise refuse("E502", f"{path.name} lacks {', '.join(lacking)}", hint)
    return content


def flatten(config: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A nested config by dotted keys. Lists and priors stay whole."""
    flat: dict[str, Any] = {}
    for key, value in config.items():
        if isinstance(value, Mapping) and not isinstance(value.get("dist"), str):
            flat |= flatten(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = value
    return flat
