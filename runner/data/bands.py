"""Age bands: reading their labels, and moving people and contacts from one set of bands to another."""

import re

import numpy as np

from ...schemas.errors import Fault, InputError

_BAND = re.compile(
    r"(?:aged?\s*)?\[?(?P<under><|under|less than)?\s*(?:>=|\u2265)?\s*(?P<low>\d{1,3})"
    r"(?:\s*(?:-|\u2013|_|,|to)\s*(?P<high>\d{1,3}|inf)[\])]?)?"
    r"\s*(?:years?|yrs?|y)?\s*(?:\+|plus|(?:and|or|&) (?:over|above|older|more))?\s*(?:years?|yrs?)?"
)


def band_ages(label: str) -> tuple[int, int | None] | None:
    """The youngest and oldest ages of a label such as 5-9, 80+ or "under 5"; the oldest may be unstated."""
    if not (found := _BAND.fullmatch(label.lower())):
        return None
    if found["under"]:
        return 0, int(found["low"]) - 1
    return int(found["low"]), int(found["high"]) if (found["high"] or "").isdigit() else None


def _members(fine: np.ndarray, bands: list[int]) -> np.ndarray:
    """A row for each fine band, with a 1 under the band that holds it."""
    return np.eye(len(bands))[np.searchsorted(bands, fine, side="right") - 1]


def _split(bands: list[int], people: np.ndarray, fine: np.ndarray) -> np.ndarray:
    """People on finer bands, spread evenly over the years of each band. The open last band is not split."""
    return np.diff(np.interp(fine, bands, np.cumsum(people) - people), append=people.sum())


def regroup_people(bands: list[int], people: np.ndarray, new: list[int]) -> np.ndarray:
    if new[-1] > bands[-1]:
        message = f"the model has a band from age {new[-1]}, but the region's oldest band is {bands[-1]}+"
        raise InputError(
            Fault("E408", message, "region.ages", "Give finer ages, or merge the model's oldest bands.")
        )
    fine = np.union1d(bands, new)
    return _split(bands, people, fine) @ _members(fine, new)


def regroup_contacts(
    matrix: np.ndarray, matrix_bands: list[int], bands: list[int], people: np.ndarray, new: list[int]
) -> np.ndarray:
    """A matrix on the `new` bands, with the population's total contacts kept.

    Everyone in a band has its row, and its column is shared among its people.
    """
    if matrix_bands == new:
        return matrix
    if matrix_bands[-1] > bands[-1]:
        message = (
            f"the contacts have a band from age {matrix_bands[-1]}, but the region's oldest is {bands[-1]}+"
        )
        raise InputError(
            Fault("E408", message, "region.ages", "Give ages that reach as far as the contacts do.")
        )
    fine = np.union1d(np.union1d(bands, new), matrix_bands)
    # By band of the matrix and new band, the people who are in both.
    shared = _members(fine, matrix_bands).T @ (_split(bands, people, fine)[:, None] * _members(fine, new))
    columns = shared / np.maximum(shared.sum(axis=1, keepdims=True), 1e-300)
    return (shared / shared.sum(axis=0)).T @ matrix @ columns
