"""Everything in a run's folder that is made from posterior.zarr."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..schemas.errors import Notice
from .files import write_json
from .result import Result
from .summary import SUMMARY, summarise


def write_outputs(
    folder: Path | str, extra_warnings: Iterable[Notice | Mapping[str, str]] = (), report: bool = True
) -> dict[str, Any]:
    """Write summary.json and, with `report`, figures/ and report.html. Returns the summary."""
    result = Result(folder)
    summary = summarise(result, extra_warnings)
    if report:
        from .report import write_report  # Matplotlib is slow to import

        write_report(result, summary)
    write_json(result.folder / SUMMARY, summary)
    return summary
