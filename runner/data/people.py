"""A region's people: how many, how old, and whom they meet."""

import functools

import numpy as np

from ...schemas.errors import Fault, InputError, suggest
from ...schemas.region import Region
from . import india
from .bands import regroup_contacts, regroup_people
from .countries import PREM_BANDS, country_ages, country_contacts, find_country
from .india import INDIA, Place
from .ledger import Ledger
from .matrix import read_matrix
from .names import countries, country_named, matches
from .own_tables import read_ages
from .sources import at_hand


class People:
    """Each thing is looked up only when it is needed, so a region given in full needs no source."""

    def __init__(self, region: Region, bands: list[int] | None, ledger: Ledger, indian: bool = False) -> None:
        """`bands` are the model's. `indian` says that the counts are from a table of Indian places."""
        self.region, self.bands, self.ledger = region, bands, ledger
        self.within = find_country(region.country, "region.country") if region.country else None
        self.indian = self.within == INDIA or (
            not self.within and (indian or region.ages.source == "census2011")
        )
        stated = region.population
        if isinstance(stated, dict):
            stated = next((stated[name] for name in matches(region.name, stated)), None)
        self.stated = stated
        if region.provisional:
            ledger.notice(
                "provisional_region",
                "The region's population, ages or contacts are stand-ins, so no estimate is to be quoted. "
                "Give the real ones and remove region.provisional.",
            )
        named = None if region.state else country_named(region.name)
        if self.within == INDIA and named not in (None, INDIA):
            message = f"{named} is a country, but the lockdowns, ages and contacts are {INDIA}'s"
            raise InputError(
                Fault(
                    "E406",
                    message,
                    "region.name",
                    "Start from region=other, which is blank, and leave out region.country.",
                )
            )
        self.itself = named if self.within in (None, named) else None  # Georgia may lie in the United States

    @functools.cached_property
    def place(self) -> Place | None:
        """The region as a part of India, if it is one."""
        if self.itself:
            return Place(INDIA) if self.itself == INDIA else None
        may_be = not self.within and at_hand(india.STATES) and at_hand(india.DISTRICTS)
        if not self.region.name or not (self.indian or may_be):
            return None
        trial = Ledger()
        try:
            place = india.find_place(self.region, trial)
        except InputError as error:
            if error.faults[0].code != "E406" or (self.indian and not self.stated and not self._own_ages):
                raise
            return None
        finally:
            self.ledger.notices += trial.notices
            for file in trial.files:
                self.ledger.add(file)
        return place

    @property
    def _own_ages(self) -> bool:
        return bool(self.region.ages.people or self.region.ages.file)

    def _unknown(self, what: str, key: str, hint: str) -> InputError:
        name = self.region.name
        if not name:
            return InputError(
                Fault("E202", f"the region has no {what}", key, f"{hint} Or name it in region.name.")
            )
        close = suggest(name, countries(), " ").strip()
        return InputError(
            Fault("E406", f"no source has the {what} of '{name}'", key, f"{close} {hint}".strip())
        )

    @functools.cached_property
    def country(self) -> str | None:
        return self.within or self.itself or (INDIA if self.indian or self.place else None)

    @functools.cached_property
    def ages(self) -> tuple[list[int], np.ndarray]:
        """Bands and their people, of which only the shares may be right."""
        given = self.region.ages
        if given.people:
            bands = given.bands or self.bands or [0]
            if len(bands) != len(given.people) and self.bands:
                message = f"there are {len(given.people)} numbers for the model's {len(bands)} bands"
                raise InputError(Fault("E408", message, "region.ages.people", "Give region.ages.bands."))
            return bands, np.array(given.people)
        if given.file:
            return read_ages(given.file, self.region, self.ledger)
        if self.country is None:
            raise self._unknown(
                "ages", "region.ages", "Give region.ages, or region.country to borrow its ages."
            )
        census = given.source == "census2011" or (
            not given.source and not self.itself and self.country == INDIA
        )
        if census and self.country != INDIA:
            message = f"the Census of India does not cover {self.country}"
            raise InputError(Fault("E406", message, "region.ages.source", "Set it to starsim."))
        if not census:
            self._borrowed(self.country if not self.itself else None)
            return country_ages(self.country, given.year, self.ledger)
        place = self.place
        for area in (place, place and place.state and Place(place.state), Place(INDIA)):
            if area and (counted := india.counted(area, self.ledger)):
                self._borrowed(None if area is place else area.name)
                return india.CENSUS_BANDS, counted.people
        raise InputError(
            Fault("E402", "the census table has no row for India", "region.ages.source", "Check the file.")
        )

    def _borrowed(self, lender: str | None) -> None:
        if lender:
            name = self.region.name or "the region"
            self.ledger.notice(
                "ages_borrowed", f"The source has no ages for {name}, so those of {lender} are used."
            )

    @functools.cached_property
    def total(self) -> float:
        if self.stated:
            self._compare(self.stated)
            return self.stated
        # Shares, percentages and thousands of people are no head count.
        if self._own_ages and (listed := float(self.ages[1].sum())) > 101:
            return listed
        if self.itself and not (self.itself == INDIA and self.region.ages.source == "census2011"):
            return float(country_ages(self.itself, self.region.ages.year, self.ledger)[1].sum().round())
        if self.place:
            return india.population(self.place, self.region.scale_to_state, self.ledger)
        raise self._unknown("population", "region.population", "Give region.population.")

    def _compare(self, stated: float) -> None:
        """A plain number stays when the name is changed, so say if it cannot be this country's."""
        if not self.itself or isinstance(self.region.population, dict):
            return
        try:
            known = country_ages(self.itself, self.region.ages.year, Ledger())[1].sum()
        except InputError:
            return
        if not 0.75 < stated / known < 1.33:
            message = f"region.population is {stated:,.0f}, but {self.itself} has about {known:,.0f} people."
            self.ledger.notice("population_differs", message)

    def population(self) -> np.ndarray:
        """On the model's bands."""
        if not self.bands or len(self.bands) == 1:
            return np.array([self.total])
        people = regroup_people(*self.ages, self.bands)
        if not people.all():
            message = f"nobody is in the model's band from age {self.bands[int(np.argmin(people))]}"
            raise InputError(
                Fault("E408", message, "region.ages", "Give it people, or merge it with the next.")
            )
        return people * (self.total / people.sum())

    def contacts(self) -> dict[str, np.ndarray]:
        """By setting, on the model's bands."""
        given, new = self.region.contacts, self.bands or [0]
        matrices: dict[str, tuple[list[int] | None, np.ndarray]] = {}
        for setting, path in given.files.items():
            matrices[setting] = read_matrix(path, f"region.contacts.files.{setting}", self.ledger)
        for setting, rows in given.matrices.items():
            if any(len(row) != len(rows) for row in rows):
                hint = "Give a row and a column for each band."
                raise InputError(
                    Fault("E408", "the matrix is not square", f"region.contacts.matrices.{setting}", hint)
                )
            matrices[setting] = None, np.array(rows, float)
        if not matrices:
            lender = find_country(given.country, "region.contacts.country") if given.country else self.country
            if lender is None:
                raise self._unknown("contacts", "region.contacts", "Give region.country, or region.contacts.")
            published = country_contacts(lender, given.source, self.ledger)
            return {name: self._regrouped(matrix, PREM_BANDS) for name, matrix in published.items()}
        found = {}
        for setting, (labelled, matrix) in matrices.items():
            bands = given.bands or labelled or new
            if len(bands) != len(matrix):
                message = f"the {setting} matrix has {len(matrix)} rows, and there are {len(bands)} bands"
                hint = "List the youngest age of each of its bands in region.contacts.bands."
                raise InputError(Fault("E408", message, "region.contacts", hint))
            found[setting] = self._regrouped(matrix, bands)
        return found

    def _regrouped(self, matrix: np.ndarray, bands: list[int]) -> np.ndarray:
        new = self.bands or [0]
        if bands == new:
            return matrix.copy()
        self.population()  # refuses bands that cannot be filled
        return regroup_contacts(matrix, bands, *self.ages, new)
