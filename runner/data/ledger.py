"""What a load has read, noticed and refused."""

import contextlib
import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from ...models.inputs import DataFile
from ...schemas import limits
from ...schemas.errors import Fault, InputError, Notice, suggest

T = TypeVar("T")
KEPT = 24  # parsed files that stay in memory
_parsed: dict[tuple, Any] = {}


@dataclass(frozen=True)
class Content:
    """A file's bytes, with the config key that led to it."""

    name: str
    key: str
    data: bytes
    sha256: str

    def parsed(self, parse: Callable[..., T], *options: Any) -> T:
        """`parse(self, *options)`, worked out once for these bytes, so that a sweep parses a file once."""
        token = (self.sha256, self.name, self.key, parse, options)
        _parsed[token] = _parsed.pop(token) if token in _parsed else parse(self, *options)
        if len(_parsed) > KEPT:
            del _parsed[next(iter(_parsed))]
        return _parsed[token]

    def refuse(self, code: str, message: str, hint: str, line: int = 0, key: str = "") -> InputError:
        place = f"{self.name}:{line}" if line else self.name
        return InputError(Fault(code, message, key or self.key, hint, place))


@dataclass
class Ledger:
    files: list[DataFile] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    _read: dict[Path, tuple[bytes, str]] = field(default_factory=dict)

    def notice(self, code: str, message: str) -> None:
        if Notice(code, message) not in self.notices:
            self.notices.append(Notice(code, message))

    def add(self, file: DataFile) -> None:
        if not any((old.name, old.sha256) == (file.name, file.sha256) for old in self.files):
            self.files.append(file)

    def read(self, path: str | Path, key: str, name: str = "", installed: bool = False) -> Content:
        """Read a file and record it. One that is `installed` is on every machine, so it has no path."""
        path = Path(path).expanduser()
        if path not in self._read:
            data = _read_bytes(path, key)
            self._read[path] = data, hashlib.sha256(data).hexdigest()
        content = Content(name or path.name, key, *self._read[path])
        self.add(DataFile(key, content.name, "" if installed else str(path.absolute()), content.sha256))
        return content

    @contextlib.contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the faults raised inside, so that all of them can be reported at once."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(self.faults)


def too_large(name: str, key: str) -> InputError:
    message = f"{name} holds more than {limits.DATA_FILE_BYTES // 1024**2:,} MB"
    return InputError(Fault("E106", message, key, "Cut it to the regions and columns that you need."))


def _read_bytes(path: Path, key: str) -> bytes:
    try:
        if path.is_file():
            if path.stat().st_size > limits.DATA_FILE_BYTES:
                raise too_large(path.name, key)
            return path.read_bytes()
        if path.exists():
            raise InputError(Fault("E401", f"{path} is not a file", key, "Name the table itself."))
        beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
    except OSError as error:
        raise InputError(
            Fault("E401", f"{path} cannot be read: {error.strerror}", key, "Check the path.")
        ) from None
    hint = suggest(path.name, beside, "A path in a scenario file is relative to that file.")
    raise InputError(Fault("E401", f"there is no file {path}", key, hint))
