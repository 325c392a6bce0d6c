"""The words after the command: Hydra's overrides and sweeps, and the options of a run."""

import itertools
import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import ChoiceSweep, Glob, QuotedString, RangeSweep, Sweep
from hydra.core.override_parser.types import Override as HydraOverride
from hydra.errors import HydraException

from ...schemas import limits
from ...schemas.errors import Fault, InputError, suggest
from . import keys
from .files import read_value
from .nodes import Key, Node, from_plain
from .search import SearchPath

PLACE = "command line"
_OVERRIDE = re.compile(r"(\+\+|\+|~|)(\w[\w/-]*(?:\.[\w-]+|\[\d+\])*(?:@[\w.]*)?)(?:=(.*))?", re.DOTALL)
_SWEEP_FUNCTION = re.compile(r"(choice|range|interval|glob|sort|shuffle|tag)\(")
_OPTIONS = {
    "output.dir": "output_dir",
    "hydra.run.dir": "output_dir",
    "hydra.sweep.dir": "output_dir",
    "tracking": "tracking",
    "tracking.uri": "tracking_uri",
    "tracking.experiment": "experiment",
    "cores": "cores",
}
OPTION_KEYS = [key for key in _OPTIONS if not key.startswith("hydra")]
_SWITCH = {"on": True, "true": True, "yes": True, "off": False, "false": False, "no": False}


@dataclass(frozen=True)
class Override:
    prefix: str  # "", "+", "++" or "~"
    key: str
    node: Node
    sweep: Any = None  # Hydra's description of several values

    @property
    def path(self) -> Key:
        return tuple(re.findall(r"[^.\[\]]+", self.key))

    def refusal(self, message: str, hint: str) -> InputError:
        return InputError(Fault("E105", message, self.key, hint, PLACE))


@dataclass(frozen=True)
class Options:
    """Where and how a scenario runs. These never change a result, and no file can set them."""

    output_dir: Path | None = None
    tracking: bool = True
    tracking_uri: str | None = None
    experiment: str | None = None
    cores: int | None = None
    hydra: list[str] = field(default_factory=list)


@cache
def _parser() -> OverridesParser:
    return OverridesParser.create()


@lru_cache(maxsize=16384)
def parse(word: str) -> Override:
    match = _OVERRIDE.fullmatch(word)
    if not match or (match[3] is None and match[1] != "~"):
        raise InputError(Fault("E105", f"'{word}' is not an override", "", "Write KEY=VALUE.", PLACE))
    if re.search("[\ud800-\udfff]", word):
        raise InputError(Fault("E105", f"{word!a} is not valid text", "", "Type it in UTF-8.", PLACE))
    text = (match[3] or "").strip()
    override = Override(match[1], match[2], Node(None, PLACE))
    if len(override.path) > limits.YAML_DEPTH or _nesting(text) > limits.YAML_DEPTH:
        raise InputError(Fault("E106", "the override is nested too deeply", "", "Check it.", PLACE))
    if not text:
        return override
    # Hydra also takes {a:1}, which YAML reads as one name.
    if text[0] in "[{" and len(_split(text)) == 1 and not re.search(r"[{,]\s*\w+:\S", text):
        try:
            return replace(override, node=read_value(text, PLACE))
        except InputError as error:
            if error.faults[0].code != "E102":
                raise
    return _with_value(override, text)


def _with_value(override: Override, text: str) -> Override:
    try:
        parsed = _parser().parse_override(f"key={text}")
    except (HydraException, ValueError) as error:
        # Hydra's grammar has no place for brackets or accents, which formulas, paths and names are full of.
        if len(parts := _split(text)) > 1 and all(parts):
            return replace(override, sweep=parts)
        if text[0] in "[{'\"" or _SWEEP_FUNCTION.match(text) or len(parts) > 1:
            reason = str(error).strip().splitlines()[-1] if str(error).strip() else "it is incomplete"
            message = f"the value {text} cannot be read: {reason}"
            raise override.refusal(message, "Check its brackets, commas and quotes.") from None
        return replace(override, node=Node(text, PLACE))
    value = parsed.value()
    if isinstance(value, ChoiceSweep) and value.simple_form and len(_split(text)) == len(value.list):
        return replace(override, sweep=_split(text))
    if isinstance(value, Sweep | Glob):
        return replace(override, sweep=value)
    spelling = text if isinstance(value, int | float) else None
    return replace(override, node=replace(from_plain(value, PLACE), text=spelling))


def _nesting(text: str) -> int:
    return max(itertools.accumulate((letter in "([{") - (letter in ")]}") for letter in text), default=0)


def _split(text: str) -> list[str]:
    """The parts between commas that are outside brackets and quotes."""
    parts, depth = [""], 0
    for token in re.findall(r"""\\.|(?<!\w)'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|.""", text, re.DOTALL):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts]


def parse_all(words: Iterable[str]) -> tuple[list[Override], list[Fault]]:
    """The overrides of one run, and the faults of the others."""
    overrides, faults = [], []
    for word in words:
        try:
            overrides.append(_single(parse(word)))
        except InputError as error:
            faults += error.faults
    return overrides, faults


def _single(override: Override) -> Override:
    if override.sweep is not None:
        hint = f"Add -m to sweep them. A list is [a,b], and text with a comma is \"{override.key}='a, b'\"."
        raise override.refusal("several values are given", hint)
    return override


def to_word(key: str, value: Any) -> str:
    """The override that gives `key` this value."""
    return f"{key}={_spelt(from_plain(value).plain())}"


def _spelt(value: Any, inside: bool = False) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {_spelt(entry, True)}" for name, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_spelt(entry, True) for entry in value) + "]"
    if isinstance(value, str):
        if inside:
            return "'" + value.replace("'", "''") + "'"
        return "'" + re.sub(r"(\\*)('|\Z)", lambda m: m[1] * 2 + ("\\'" if m[2] else ""), value) + "'"
    return "null" if value is None else str(value)


def split_options(overrides: Iterable[str]) -> tuple[Options, list[str]]:
    """The options among the words, and the overrides that are left for the scenario."""
    given: dict[str, Any] = {}
    hydra, rest, faults = [], [], []
    for word in [overrides] if isinstance(overrides, str) else overrides:
        key, _, text = word.lstrip("+~").partition("=")
        section = re.split(r"[./]", key)[0]
        try:
            if key in _OPTIONS:
                given[_OPTIONS[key]] = _option(key, text)
            elif section == "hydra":
                hydra.append(word)
            elif section in ("output", "tracking", "cores"):
                hint = "Write tracking=off." if key == "tracking.enabled" else suggest(key, OPTION_KEYS)
                faults.append(Fault("E201", "unknown option", key, hint, PLACE))
            else:
                rest.append(word)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return Options(**given, hydra=hydra), rest


def _option(key: str, text: str) -> Any:
    override = Override("", key, Node(None, PLACE))
    if text[:1] in ("'", '"'):
        text = str(_single(parse(f"{key}={text}")).node.value)
    elif text == "null" and key != "tracking":
        return None
    if key == "tracking":
        if text.lower() not in _SWITCH:
            raise override.refusal(f"'{text}' is neither on nor off", "Write tracking=off.")
        return _SWITCH[text.lower()]
    if key == "cores":
        if not re.fullmatch(r"0*[1-9][0-9]{0,5}", text):
            raise override.refusal(f"'{text}' is not a number of cores", "Give a whole number from 1 up.")
        return int(text)
    if not text.strip() or "${" in text:
        raise override.refusal(f"'{text}' is not a value for this option", "Write it out in full.")
    return Path(os.path.expanduser(text)) if key.endswith(".dir") else text


def expand(
    overrides: Iterable[str], multirun: bool, config_dirs: Sequence[str | os.PathLike] = ()
) -> list[tuple[list[str], dict[str, Any]]]:
    """Each cell's overrides and swept values. The last key varies fastest."""
    axes, faults = [], []
    for word in overrides:
        try:
            override = parse(word) if multirun else _single(parse(word))
            axes.append([(word, {})] if override.sweep is None else _axis(override, config_dirs))
        except InputError as error:
            faults += error.faults
    given = [parse(axis[0][0]).key for axis in axes]
    for key in {key: None for axis in axes for key in axis[0][1] if given.count(key) > 1}:
        faults.append(Fault("E105", "a swept key is given twice", key, "Give all its values at once.", PLACE))
    if math.prod(map(len, axes)) > limits.SWEEP_CELLS:
        faults.append(_too_many(""))
    if faults:
        raise InputError(faults)
    return [
        ([word for word, _ in cell], {key: value for _, swept in cell for key, value in swept.items()})
        for cell in itertools.product(*axes)
    ]


def _too_many(key: str) -> Fault:
    return Fault("E106", f"the sweep has more than {limits.SWEEP_CELLS:,} cells", key, "Split it up.", PLACE)


def _axis(override: Override, config_dirs: Sequence[str | os.PathLike]) -> list[tuple[str, dict[str, Any]]]:
    cells: dict[str, tuple[str, dict[str, Any]]] = {}
    for text in _spellings(override, config_dirs):
        word = f"{override.prefix}{override.key}={text}"
        node = _single(parse(word)).node
        value = node.text if node.text and keys.is_text(override.path) else node.plain()
        number = isinstance(value, int | float) and abs(value) < 2**53
        cells.setdefault(repr(float(value) if number else value), (word, {override.key: value}))
    if not cells:
        raise override.refusal("the sweep has no values", "Check its range or pattern.")
    return list(cells.values())


def _spellings(override: Override, config_dirs: Sequence[str | os.PathLike]) -> list[str]:
    sweep = override.sweep
    if isinstance(sweep, list):
        return sweep
    if isinstance(sweep, Glob):
        return sweep.filter(list(SearchPath.of(config_dirs).options(override.key)))
    if isinstance(sweep, ChoiceSweep):
        spell = HydraOverride._get_value_element_as_str
        return [
            value.with_quotes() if isinstance(value, QuotedString) else spell(value) for value in sweep.list
        ]
    if not isinstance(sweep, RangeSweep) or sweep.start is None or sweep.stop is None or not sweep.step:
        raise override.refusal("these values cannot be listed", "Write a,b,c or range(start,stop,step).")
    # Worked out afresh: Hydra's own steps give 0.30000000000000004, and sometimes reach the stop.
    steps = round((sweep.stop - sweep.start) / sweep.step, 9)
    if not abs(steps) <= limits.SWEEP_CELLS:
        raise InputError(_too_many(override.key))
    digits = 12 - math.floor(math.log10(abs(sweep.step)))
    return [str(round(sweep.start + index * sweep.step, digits)) for index in range(math.ceil(steps))]
