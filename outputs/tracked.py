"""What MLflow is told about a run or a sweep."""

import hashlib
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import findings, trust, words
from .files import flatten
from .listing import DONE, LISTING, names_in, read_sweep
from .result import read_metadata
from .summary import fit_in_words, read_summary
from .sweep import estimate_columns, numbers_of

COLUMNS = "episweep.columns"  # a tag: the keys that are worth a column in the UI
_LONGEST_KEY, _LONGEST_VALUE = 240, 5000
# These make poor columns. They are in scenario.yaml, which is logged whole.
_NOT_PARAMETERS = re.compile(
    r"format$|model\.(flows|derived|outputs|estimates|initial)\.|region\.contacts\.matrices"
)


@dataclass(frozen=True)
class Entry:
    name: str
    parameters: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, Any] = field(default_factory=dict)
    tags: dict[str, Any] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    description: list[str] = field(default_factory=list)  # paragraphs


def safe_key(key: str) -> str:
    """A key that MLflow takes on any system. One that had to change gets a hash, so two never merge."""
    safe = re.sub(r"\.\.+|^\.|\.$", "_", re.sub(r"[^\w.\- ]", "_", key))[: _LONGEST_KEY - 9]
    return safe if safe == key else f"{safe}_{hashlib.sha256(key.encode(errors='replace')).hexdigest()[:8]}"


def safe_texts(values: Mapping[str, Any]) -> dict[str, str]:
    return {safe_key(key): words.printable(words.setting(v), _LONGEST_VALUE) for key, v in values.items()}


def safe_numbers(values: Mapping[str, Any]) -> dict[str, float]:
    numbers = {key: v for key, v in values.items() if isinstance(v, int | float) and not isinstance(v, bool)}
    return {safe_key(key): float(v) for key, v in numbers.items() if abs(v) < 1e300 and not math.isnan(v)}


def safe_markdown(paragraphs: list[str]) -> str:
    """The UI renders a description as Markdown, in which a name could become a link or an image."""
    escaped = (re.sub(r"([\\`*_\[\]<>#|~&])", r"\\\1", words.printable(text)) for text in paragraphs if text)
    return "\n\n".join(escaped)[:_LONGEST_VALUE]


def _files(folder: Path, *patterns: str) -> list[Path]:
    """Links are left out: one in a folder from elsewhere could point at any file of this machine."""
    found = (
        path for pattern in (*patterns, "report.html", "figures/*") for path in sorted(folder.glob(pattern))
    )
    inside = folder.resolve()
    return [path for path in found if path.is_file() and path.resolve() == inside / path.relative_to(folder)]


def cell_name(swept: Mapping[str, Any]) -> str:
    return " ".join(f"{key.removeprefix('assumptions.')}={words.setting(v)}" for key, v in swept.items())


def run_entry(folder: Path, swept: Mapping[str, Any]) -> Entry:
    summary, about = read_summary(folder), read_metadata(folder)
    diagnostics = summary["diagnostics"]
    settings = flatten(about["scenario"])
    # MLflow sorts parameters as text, so numbers that people sweep are metrics too.
    sortable = {key: value for key, value in settings.items() if key.startswith(("assumptions.", "fix."))}
    columns = estimate_columns(list(summary["estimates"]), list(swept))
    metrics = sortable | dict(swept) | numbers_of(summary, columns)
    metrics |= {f"prior_sensitivity.{name}": x for name, x in diagnostics["prior_sensitivity"].items()}
    for number, mode in enumerate(diagnostics["modes"] if trust.modes(summary) else [], 1):
        metrics |= {f"modes.{number}.{name}": x for name, x in mode["estimates"].items()}
        metrics[f"modes.{number}.weight"] = mode["weight"]
    metrics |= {
        "checks.failed": sum(not check["passed"] for check in diagnostics["checks"]),
        "checks.max_rhat": max(filter(None, diagnostics["rhat"].values()), default=None),
        "checks.min_ess": min(filter(None, diagnostics["ess"].values()), default=None),
        "warnings": len(summary["warnings"]),
        "seconds": about["sampler"]["seconds"],
        "likelihood_calls": about["sampler"]["calls"],
    }
    tags = {f"versions.{name}": version for name, version in summary["versions"].items()}
    tags |= {f"sha256.{file['name']}": file["sha256"] for file in summary["data"]["files"]}
    tags |= {
        f"checks.{check['name']}": "passed" if check["passed"] else "failed"
        for check in diagnostics["checks"]
    }
    tags[COLUMNS] = ",".join(map(safe_key, [*swept, *sortable, *list(columns.values())[:8]][:20]))
    tags["data_fingerprint"] = summary["data"]["fingerprint"]
    tags["warnings"] = " ".join(dict.fromkeys(warning["code"] for warning in summary["warnings"])) or "none"
    units = words.Units.of(summary)
    description = [
        "; ".join(
            f"{words.label(name)}: {units.estimate(name, e)}" for name, e in summary["estimates"].items()
        ),
        f"{fit_in_words(summary)} {trust.verdict(summary)}".strip(),
        *(f"Warning: {message}" for message in trust.problems(summary)),
        *(f"Passed: {check['message']}" for check in diagnostics["checks"] if check["passed"]),
    ]
    parameters = {key: value for key, value in settings.items() if not _NOT_PARAMETERS.match(key)}
    parameters |= swept
    files = _files(folder, "scenario.yaml", "summary.json", "*.csv")
    return Entry(cell_name(swept) or summary["name"], parameters, metrics, tags, files, description)


def sweep_entry(folder: Path) -> Entry:
    """Before its cells have run, a sweep has only a name."""
    files = _files(folder, LISTING, "*.csv", "*.yaml", "command.json")
    if not (folder / LISTING).exists():
        return Entry(folder.resolve().name, files=files)
    listing = read_sweep(folder)
    statuses = [cell["status"] for cell in listing["cells"]]
    metrics = {
        "cells.all": len(statuses),
        "cells.done": statuses.count(DONE),
        "cells.failed": statuses.count("failed"),
    }
    for name in names_in(listing, "estimates"):
        if spread := listing["spread"].get(name):
            metrics |= {
                f"spread.{name}.{key}": x for key, x in (spread["keys"] | {"data": spread["data"]}).items()
            }
    description = [
        *findings.ranges(listing),
        *(say(listing) for say in (findings.ranking, findings.one_fit, findings.warned, findings.unfinished)),
    ]
    # Tags, since a parameter cannot change and the same folder can be swept again with more keys.
    return Entry(folder.resolve().name, {}, metrics, {"swept": listing["keys"]}, files, description)
