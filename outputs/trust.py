"""A run's checks of itself, in plain words."""

from collections.abc import Mapping
from typing import Any

from . import words

SENSITIVE = 0.05  # the usual threshold of power-scaling (Kallioinen et al. 2024)


def problems(summary: Mapping[str, Any]) -> list[str]:
    """The warnings and the checks that failed, each once."""
    failed = [check["message"] for check in summary["diagnostics"]["checks"] if not check["passed"]]
    return list(dict.fromkeys([*(warning["message"] for warning in summary["warnings"]), *failed]))


def verdict(summary: Mapping[str, Any]) -> str:
    checks = summary["diagnostics"]["checks"]
    passed = sum(check["passed"] for check in checks)
    return f"The run passed {passed} of its {words.count(len(checks), 'self-check')}." if checks else ""


def modes_in_words(summary: Mapping[str, Any]) -> str:
    """Each mode's weight, and the estimates on which the modes differ most."""
    modes, units = summary["diagnostics"]["modes"], words.Units.of(summary)
    if len(modes) < 2:
        return ""
    gaps = {}
    for name, entry in summary["estimates"].items():
        values = [mode["estimates"].get(name) for mode in modes]
        if None not in values and entry["sd"]:
            gaps[name] = (max(values) - min(values)) / entry["sd"]
    telling = [name for name in gaps if gaps[name] >= min(0.5, max(gaps.values()))][:2]
    parts = []
    for mode in modes:
        implied = [f"{in_a_sentence(name)} {units.value(name, mode['estimates'][name])}" for name in telling]
        parts.append(words.percent(mode["weight"], 2) + (f" with {words.listed(implied)}" if implied else ""))
    return f"The data allow {len(modes)} separate explanations. Their probabilities: {'; '.join(parts)}."


def sensitivity_in_words(summary: Mapping[str, Any]) -> str:
    measured = {k: v for k, v in summary["diagnostics"]["prior_sensitivity"].items() if v is not None}
    if not measured:
        return ""
    if moved := [in_a_sentence(name) for name, value in measured.items() if value >= SENSITIVE]:
        return f"Making the priors a little stronger or weaker moves: {words.listed(moved)}."
    return "Making the priors a little stronger or weaker, within their bounds, hardly moves any estimate."


def in_a_sentence(name: str) -> str:
    return words.label(name).lower() if name in words.STANDARD and name != "rt" else words.label(name)
