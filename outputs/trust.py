"""A run's checks of itself, in plain words."""

from collections.abc import Mapping
from typing import Any

from . import words

SENSITIVE = 0.05  # the usual threshold of power-scaling (Kallioinen et al. 2024)


def failures(summary: Mapping[str, Any]) -> list[str]:
    return [check["message"] for check in summary["diagnostics"]["checks"] if not check["passed"]]


def problems(summary: Mapping[str, Any]) -> list[str]:
    """The warnings and the checks that failed, each once."""
    return list(dict.fromkeys([*(warning["message"] for warning in summary["warnings"]), *failures(summary)]))


def verdict(summary: Mapping[str, Any]) -> str:
    checks = summary["diagnostics"]["checks"]
    passed = sum(check["passed"] for check in checks)
    if len(checks) < 2:
        return f"The run {'passed' if passed else 'failed'} its one self-check." if checks else ""
    return f"The run passed {passed} of its {len(checks)} self-checks."


def modes(summary: Mapping[str, Any]) -> list[tuple[str, Mapping[str, Any]]]:
    """If there are several: each mode's heading, with its weight, and the medians that it implies."""
    found = summary["diagnostics"]["modes"]
    named = [(f"mode {n} ({words.percent(m['weight'], 2)})", m["estimates"]) for n, m in enumerate(found, 1)]
    return named if len(named) > 1 else []
