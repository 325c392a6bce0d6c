"""The order in which Hydra's defaults lists merge the files of a scenario."""

import re
from dataclasses import dataclass, replace
from typing import Any

from hydra._internal.config_repository import ConfigRepository
from hydra._internal.defaults_list import create_defaults_list
from hydra.core.default_element import ConfigDefault, GroupDefault, InputDefault, ResultDefault
from hydra.core.override_parser.types import Override as HydraOverride
from hydra.core.override_parser.types import OverrideType, ValueType
from hydra.errors import HydraException
from hydra.plugins.config_source import ConfigResult
from omegaconf import OmegaConf

from ...schemas.errors import Fault, InputError, suggest
from ...schemas.scenario import Scenario
from . import keys
from .files import Document, read_document
from .nodes import Key, Node
from .overrides import PLACE, Override
from .search import SUFFIXES, SearchPath

_PRIMARY = "_primary_"
_NAME = r"\w[\w. +-]*(?:/\w[\w. +-]*)*"  # never `..`, so a file reaches only what is on the search path
_OPTION = re.compile(_NAME)
_CONFIG = re.compile(rf"(/?{_NAME})(?:@([\w.]*))?")
_GROUP = re.compile(r"((?:(?:override|optional) +)*)(/?\w[\w/-]*)(?:@([\w.]*))?")
_MOST_FILES = 1000


def is_choice(override: Override, search: SearchPath) -> bool:
    """Whether the override picks an option of a group, as `sampler=nested` does, or sets a value."""
    group, value = override.key.split("@")[0], override.node.value
    if "." in group or "[" in group or isinstance(value, dict):
        return False
    if group in Scenario.model_fields:
        return keys.is_section(group) and value is not None
    return group == "scenario" or (group != "study" and bool(search.options(group)))


@dataclass(frozen=True)
class Layer:
    package: Key  # where in the scenario the document's keys go
    document: Document
    replaces: bool = False  # whether it takes the place of what is there


class _Repository(ConfigRepository):
    """Shows Hydra each file's defaults list and nothing else of it."""

    def __init__(self, primary: Document, search: SearchPath) -> None:
        self.primary, self.search = primary, search
        self.sources = []
        self.documents: dict[str, Document | None] = {_PRIMARY: primary}
        self.named_at: dict[str, str] = {}  # where each config was asked for
        self.loads = 0

    def document(self, name: str) -> Document | None:
        if name not in self.documents:
            self.documents[name] = _read(self.search, name)
        return self.documents[name]

    def group_exists(self, config_path: str) -> bool:
        return True  # only choices of options are passed to Hydra

    def config_exists(self, config_path: str) -> bool:
        return self.document(config_path) is not None

    def get_group_options(self, group_name: str, results_filter: Any = None) -> list[str]:
        return list(self.search.options(group_name))

    def load_config(self, config_path: str) -> ConfigResult | None:
        self.loads += 1
        if self.loads > _MOST_FILES:
            raise RecursionError
        if (document := self.document(config_path)) is None:
            return None
        package = document.package
        if package is None and config_path.startswith("scenario/"):
            package = "_global_"
        header = {"package": None if package == "_group_" else package}
        defaults = self.defaults(document, config_path.rpartition("/")[0])
        return ConfigResult("episweep", config_path, OmegaConf.create(), header, defaults)

    def defaults(self, document: Document, group: str) -> list[InputDefault]:
        listed = document.root.value.get("defaults")
        if listed is None or listed.value is None:
            return []
        if not isinstance(listed.value, list):
            raise _bad_default(listed, "defaults is not a list")
        defaults = [_default(entry) for entry in listed.value]
        for entry, default in zip(listed.value, defaults, strict=True):
            name = f"{default.group}/{default.value}" if isinstance(default, GroupDefault) else default.path
            name = str(name) if str(name).startswith("/") else f"{group}/{name}"
            self.named_at[name.lstrip("/")] = entry.place
        return list(defaults)

    def fault(self, error: Exception) -> Fault:
        if isinstance(error, RecursionError):
            message = "the defaults lists include one another without end"
            hint = "A file that builds on another of its group needs a name of its own."
            return Fault("E207", message, "defaults", hint, next(reversed(self.named_at.values()), ""))
        if str(error).startswith("Could not override 'scenario'"):
            message = "the file has no '/scenario: NAME' in its defaults, so none can be chosen"
            return Fault("E105", message, "scenario", "Give the file or the scenario.", PLACE)
        if name := getattr(error, "missing_cfg_file", None):
            group, _, option = name.rpartition("/")
            return _missing(group or "scenario", option, self.search, self.named_at.get(name, PLACE))
        message = " ".join(str(error).split()) or "the list cannot be changed in this way"
        inside = re.match(r"In '?([^':]+)'?: ", message)
        document = self.documents.get(inside[1] if inside else _PRIMARY)
        place = document.root.trail(("defaults",))[-1].place if document else ""
        hint = "Name each group once, and put lines such as 'override /priors: NAME' after the others."
        return Fault("E105", message[inside.end() if inside else 0 :], "defaults", hint, place)


def _missing(group: str, option: str, search: SearchPath, place: str) -> Fault:
    hint = suggest(option, search.options(group))
    if group == "data":
        hint = f"A table is given as data.file={option}, and a published one as data.source=NAME."
    elif group == "scenario" and option.endswith(SUFFIXES):
        hint = f"A file is named on its own: episweep run {option}"
    elif group == "region":
        hint += f" Any place in the data is chosen by region.name={option}."
    elif not hint.startswith("Did you mean"):
        hint += f" Your own go in {group}/, under a folder named by --config-dir."
    return Fault("E101", f"there is no {group} named '{option}'", hint=hint.strip(), place=place)


def _read(search: SearchPath, name: str) -> Document | None:
    if not _OPTION.fullmatch(name) or (path := search.find(name)) is None:
        return None
    return read_document(path)


def _bad_default(entry: Node, message: str, code: str = "E203") -> InputError:
    hint = "Write entries such as '- /scenario: india', '- override /priors: fixed_ifr' or '- _self_'."
    return InputError(Fault(code, message, "defaults", hint, entry.place))


def _default(entry: Node) -> GroupDefault | ConfigDefault:
    written = str(entry.plain())
    if "${" in written or re.search(r"(?<!\w)(hydra|\.\.)/", written):
        raise _bad_default(entry, f"{written} reaches outside the scenario's groups", "E104")
    if isinstance(entry.value, str) and (match := _CONFIG.fullmatch(entry.value)):
        if match[1] != "_self_" or match[2] is None:
            return ConfigDefault(path=match[1], package=match[2])
    elif isinstance(entry.value, dict) and len(entry.value) == 1:
        ((key, node),) = entry.value.items()
        if (match := _GROUP.fullmatch(key)) and (node.value in (None, "???") or _options(node)):
            flags: dict[str, Any] = {word: word in match[1] for word in ("optional", "override")}
            return GroupDefault(group=match[2], package=match[3], value=_options(node) or node.value, **flags)
    raise _bad_default(entry, f"{written} does not name a config")


def _options(node: Node) -> str | list[str] | None:
    """The option or options that a value names."""
    names = [part.text or part.value for part in (node.value if isinstance(node.value, list) else [node])]
    if not all(isinstance(name, str) and _OPTION.fullmatch(name) and name != "_self_" for name in names):
        return None
    return names if isinstance(node.value, list) else names[0]


def _for_hydra(choice: Override) -> HydraOverride:
    group, _, package = choice.key.partition("@")
    value = _options(choice.node)
    if isinstance(value, list) if choice.prefix == "~" else not value:
        hint = f"Give the name of a file in {group}/, and its parent folder with --config-dir."
        raise choice.refusal(f"{choice.node.plain()!r} does not name an option", hint)
    kind = {"": OverrideType.CHANGE, "~": OverrideType.DEL}.get(choice.prefix, OverrideType.ADD)
    return HydraOverride(kind, group, ValueType.ELEMENT, value, package or None, choice.key)


def _arrange(repository: _Repository, choices: list[Override]) -> list[Layer]:
    missing = []
    for choice in choices:
        group, option = choice.key.partition("@")[0], choice.node.text or choice.node.value
        if isinstance(option, str) and not repository.document(f"{group}/{option}"):
            missing.append(_missing(group, option, repository.search, PLACE))
    if missing:  # Hydra would stop at the first
        raise InputError(missing)
    defaults, replaced = _defaults_list(repository, choices)
    found: list[Layer] = []
    for default in defaults:
        package = tuple(filter(None, (default.package or "").split(".")))
        replaces = package in replaced and any(layer.document is repository.primary for layer in found)
        if document := repository.document(default.config_path or ""):
            found.append(Layer(package, document, replaces))
            replaced -= {package} if replaces else set()
    return found


def _defaults_list(repository: _Repository, choices: list[Override]) -> tuple[list[ResultDefault], set[Key]]:
    """Hydra wants a `+` exactly when no defaults list names the group, so it is added or dropped as needed.

    A group that is chosen without one, and that no list names, replaces the file's own section.
    """
    replaced: set[Key] = set()
    prefixes = {choice.key: choice.prefix for choice in choices}
    while True:
        repository.loads = 0
        overrides = [_for_hydra(replace(choice, prefix=prefixes[choice.key])) for choice in choices]
        try:
            return create_defaults_list(repository, _PRIMARY, overrides, False, False).defaults, replaced
        except HydraException as error:
            unlisted = re.match(r"Could not override '(.+?)'", str(error))
            listed = re.match(r"(?:Multiple values for )?(\S+?)(?:\. To| appears more than once)", str(error))
            if unlisted and unlisted[1] != "scenario" and prefixes.get(unlisted[1]) == "":
                prefixes[unlisted[1]] = "+"
                replaced.add((unlisted[1],))
            elif listed and "+" in prefixes.get(listed[1], "") and (listed[1],) not in replaced:
                prefixes[listed[1]] = ""
            else:
                raise InputError(repository.fault(error)) from None
        except (RecursionError, AssertionError) as error:
            raise InputError(repository.fault(error)) from None


_arranged: dict[Any, tuple[dict[str, Document | None], list[Layer]]] = {}


def layers(primary: Document, search: SearchPath, choices: list[Override]) -> list[Layer]:
    """The documents to merge, in order. Hydra is asked again only when a file has changed."""
    key = (primary, search, tuple((c.prefix, c.key, repr(c.node.plain())) for c in choices))
    if key in _arranged:
        documents, found = _arranged[key]
        if all(name == _PRIMARY or _read(search, name) is known for name, known in documents.items()):
            return found
    repository = _Repository(primary, search)
    found = _arrange(repository, list({choice.key: choice for choice in choices}.values()))
    if len(_arranged) > 256:
        _arranged.clear()
    _arranged[key] = repository.documents, found
    return found
