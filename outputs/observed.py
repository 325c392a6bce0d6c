"""One observed series of a result: what was reported, what cleaning made of it, and what was fitted."""

from dataclasses import dataclass

import numpy as np

from .result import Result

FLAGS = ("", "backlog", "correction")


@dataclass(frozen=True)
class Observed:
    """Arrays with an entry for each day of the period."""

    name: str
    used: np.ndarray  # after cleaning
    raw: np.ndarray
    span: np.ndarray  # the days that a count covers
    flag: np.ndarray  # an index into FLAGS
    fitted: np.ndarray
    held_out: np.ndarray  # reported after the last day fitted

    @classmethod
    def of(cls, result: Result, name: str) -> "Observed":
        data = result.group("observed_data")
        used, raw, span, flag, fitted = (
            data[name + part].values for part in ("", "_raw", "_span", "_flag", "_fitted")
        )
        first = result.forecast_from
        later = result.dates >= first if first is not None else False
        span = np.maximum(np.nan_to_num(span), 1).astype(int)
        return cls(name, used, raw, span, flag.astype(int), fitted.astype(bool), later & np.isfinite(used))

    @property
    def changed(self) -> np.ndarray:
        """The days that cleaning altered or dropped."""
        return np.isfinite(self.raw) & ~np.isclose(self.used, self.raw, rtol=1e-9, atol=0)

    @property
    def usual_span(self) -> int:
        """7 for weekly totals."""
        spans = self.span[np.isfinite(self.raw)]
        return int(np.bincount(spans).argmax()) if spans.size else 1
