"""Faults in a config or a data file: each has a code, a place and a hint."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

CODES = {
    "E101": "a config file or group option cannot be found or read",
    "E102": "a file is not valid YAML",
    "E103": "a key appears twice in one mapping",
    "E104": "a file asks for something that a scenario may not do",
    "E105": "an override or flag on the command line cannot be applied",
    "E106": "a limit on size is passed",
    "E107": "a file is of a newer format than this version reads",
    "E201": "an unknown key",
    "E202": "a required key is missing",
    "E203": "a value is of the wrong type or out of range",
    "E204": "a name is never defined",
    "E205": "a name is defined twice",
    "E206": "a formula cannot be read",
    "E207": "a definition depends on itself",
    "E208": "a name or function is used where it has no meaning",
    "E209": "an assumption is never used",
    "E301": "a prior's range is empty or its arguments are impossible",
    "E302": "a rate or an initial state is negative",
    "E303": "branch fractions do not sum to 1",
    "E304": "change dates overlap or are out of order",
    "E305": "a list has the wrong length",
    "E306": "a date lies outside the period",
    "E307": "a survey's figures are impossible",
    "E308": "the data are impossible under every draw tried",
    "E401": "a data file is missing or cannot be downloaded",
    "E402": "a data file cannot be read as a table",
    "E403": "a column cannot be found",
    "E404": "a cell is not a date or a number",
    "E405": "a file can be read in more than one way",
    "E406": "a region cannot be found",
    "E407": "there are too few counts to fit",
    "E408": "ages or contacts do not fit the model's bands",
    "E409": "a file's checksum is not the expected one",
    "E501": "the output's place already holds something else",
    "E502": "a folder or archive is not a finished result",
    "E503": "results cannot be compared or combined",
    "E504": "an optional extra is not installed",
}


@dataclass(frozen=True)
class Fault:
    code: str
    message: str
    key: str = ""  # dotted config key
    hint: str = ""
    place: str = ""  # file:line; the runner works it out from the key when it is left empty

    def __str__(self) -> str:
        head = " ".join(part for part in (self.code, self.place, self.key) if part)
        return f"{head}: {self.message.rstrip('.')}. {self.hint}".rstrip()


class InputError(ValueError):
    """Bad config or data, found before anything was fitted."""

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = [faults] if isinstance(faults, Fault) else list(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


@dataclass(frozen=True)
class Notice:
    """Something the reader of a result should know. It becomes an entry of `warnings`."""

    code: str  # a short snake_case word, such as "chains_disagree"
    message: str


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A hint that names the nearest known word, or else `otherwise`, or else lists the choices."""
    by_case = {name.casefold(): name for name in known}
    if close := difflib.get_close_matches(word.casefold(), by_case, n=1):
        return f"Did you mean '{by_case[close[0]]}'?"
    names = sorted(by_case.values())
    if otherwise or not names:
        return otherwise
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}."
