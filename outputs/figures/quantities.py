"""The numbers by which a sweep's figures tell its cells apart."""

from dataclasses import dataclass

import numpy as np

from .. import words
from ..listing import Axis, Listing, comparable, names_in, same_data, varying

MOST = 12  # panels in one figure


@dataclass(frozen=True)
class Quantity:
    name: str
    title: str
    values: np.ndarray  # median, lower and upper, on (3, cell)
    units: words.Units

    def text(self, value: float) -> str:
        if not self.name:
            return f"{value:,.1f}"
        return self.units.value(self.name, value).replace(" million", "M").replace(" billion", "B")


def quantities(listing: Listing) -> list[Quantity]:
    """The estimates, and then evidence or AICc if all cells saw the same data."""
    cells, found = listing["cells"], []
    dates = frozenset(name for cell in cells for name in cell["dates"])
    units = words.Units("1970-01-01", dates, frozenset(words.PERCENTAGES))
    for name in names_in(listing, "estimates")[: MOST - 1]:
        values = [[comparable(cell, name, key) for cell in cells] for key in ("median", "lower", "upper")]
        if not is_constant(np.array(values)):
            found.append(Quantity(name, words.label(name), np.array(values), units))
    if len(same_data(listing)) == 1:
        value, error = (
            np.array([c["log_evidence"][key] for c in cells], float) for key in ("value", "error")
        )
        aicc = np.array([cell["aicc"] for cell in cells], float)
        if np.isfinite(value).any():
            gaps = value - np.nanmax(value) + np.outer([0, -1.96, 1.96], np.nan_to_num(error))
            found.append(Quantity("", "Log evidence, less the best", gaps, units))
        elif np.isfinite(aicc).any():
            found.append(Quantity("", "AICc, less the best", np.tile(aicc - np.nanmin(aicc), (3, 1)), units))
    return found


def is_constant(values: np.ndarray) -> bool:
    """Such a quantity tells no cell from another, and has no interval."""
    values = values[np.isfinite(values)]
    return not values.size or bool(np.ptp(values) <= 1e-9 * np.abs(values).max())


def by_influence(listing: Listing) -> list[Axis]:
    """The keys that vary, those that move the estimates most coming first."""
    shares = [spread["keys"] for spread in listing["spread"].values()]
    return sorted(varying(listing, listing["cells"]), key=lambda a: -sum(s.get(a.key, 0) for s in shares))
