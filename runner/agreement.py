"""Whether a run gave the numbers that another team got.

On another processor sums round differently and the sampler takes another path, so two runs agree when they
differ by no more than two seeds would.
"""

import math
from dataclasses import dataclass
from typing import Any

# As shares of the 95% interval's width: about four standard errors at an effective sample size of 400.
_TOLERANCE = {"median": 0.1, "lower": 0.2, "upper": 0.2}
_SAMPLE = 400
_EVIDENCE_TOLERANCE = 0.2  # beyond three standard errors of the difference


@dataclass(frozen=True)
class Agreement:
    agrees: bool
    identical: bool
    differences: list[str]  # the numbers that are too far apart
    versions: list[str]  # the packages that differ

    def __str__(self) -> str:
        if self.identical:
            return "The numbers agree with the archive's: they are the same."
        verdict = "The numbers agree with the archive's within sampling error."
        if not self.agrees:
            verdict = "The numbers do not agree with the archive's:"
        lines = [verdict, *(f"  {line}" for line in self.differences)]
        return "\n".join(lines + ([f"Versions differ: {', '.join(self.versions)}."] if self.versions else []))


def agreement(expected: dict[str, Any], summary: dict[str, Any]) -> Agreement:
    sizes = section(summary, "diagnostics", "ess")
    smallest = min((number(sizes, name) or _SAMPLE for name in sizes), default=_SAMPLE)
    noise = math.sqrt(_SAMPLE / min(max(smallest, _SAMPLE / 4), _SAMPLE))  # up to double, for few draws
    pairs = []  # what, theirs, ours, how far apart they may be
    for group in ("estimates", "parameters"):
        for name in section(expected, group) | section(summary, group):
            theirs, ours = section(expected, group, name), section(summary, group, name)
            width = noise * abs((number(ours, "upper") or 0) - (number(ours, "lower") or 0))
            for key, share in _TOLERANCE.items():
                pairs.append((f"{name} {key}", number(theirs, key), number(ours, key), share * width))
    theirs, ours = section(expected, "log_evidence"), section(summary, "log_evidence")
    allowed = _EVIDENCE_TOLERANCE + 3 * math.sqrt(2) * (number(ours, "error") or 0)
    pairs.append(("log evidence", number(theirs, "value"), number(ours, "value"), allowed))
    differences = [
        f"{what}: {_shown(here)} here, {_shown(there)} in the archive"
        for what, there, here, allowed in pairs
        if not _close(there, here, 1e-3, allowed)
    ]
    packed, installed = section(expected, "versions"), section(summary, "versions")
    versions = [f"{n} {v} here, {packed[n]} there" for n, v in installed.items() if packed.get(n, v) != v]
    identical = all(_close(there, here, 1e-9, 0) for _, there, here, _ in pairs)
    return Agreement(not differences, identical, differences, versions)


def section(summary: Any, *keys: str) -> dict[str, Any]:
    """A mapping inside a summary, which may be someone else's and of any shape."""
    for key in keys:
        summary = summary.get(key) if isinstance(summary, dict) else None
    return summary if isinstance(summary, dict) else {}


def number(entry: dict[str, Any], key: str) -> float | None:
    value = entry.get(key)
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else None


def _close(there: float | None, here: float | None, relative: float, allowed: float) -> bool:
    if there is None or here is None:
        return there is here
    return math.isclose(there, here, rel_tol=relative, abs_tol=allowed)


def _shown(value: float | None) -> str:
    return "none" if value is None else f"{value:.6g}"
