"""Writing a file that a user asked for by name."""

import filecmp
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..schemas.errors import Fault, InputError


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """A draft to write. It appears at `path` whole, and never in place of something different."""
    hint = "Remove it, or name another file with -o."
    taken = InputError(Fault("E501", "something else is already there", hint=hint, place=str(path)))
    if path.is_dir() or any(parent.is_file() for parent in path.parents):
        raise taken
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".episweep-", dir=path.parent) as scratch:
        draft = Path(scratch) / path.name
        yield draft
        if not os.path.lexists(path):
            draft.replace(path)
        elif not (path.is_file() and filecmp.cmp(draft, path, shallow=False)):
            raise taken
