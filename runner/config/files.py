"""Reading and writing YAML. A file is only ever data: no tags, no code, and limits on its size."""

import codecs
import os
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NoReturn

import yaml

from ...schemas import limits
from ...schemas.errors import Fault, InputError
from .nodes import Key, Node

CONF = Path(__file__).resolve().parents[2] / "conf"

# As in YAML 1.2: `no` is a word, 1e5 a number and 010 is ten. Dates stay text until they are validated.
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NUMBER = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?\Z")
_NOT_FINITE = re.compile(r"[-+]?\.(?:inf|nan)\Z", re.IGNORECASE)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True, eq=False)
class Document:
    root: Node
    faults: tuple[Fault, ...] = ()  # those that did not stop the reading
    package: str | None = None  # from Hydra's `# @package` line
    file: Path | None = None


def read_yaml(path: str | os.PathLike) -> dict[str, Any]:
    document = read_document(Path(path))
    if document.faults:
        raise InputError(document.faults)
    return document.root.plain()


def read_document(path: Path) -> Document:
    path = Path(os.path.abspath(path))
    name = shown(path)
    try:
        with path.open("rb") as file:
            content = file.read(limits.YAML_BYTES + 1)
    except OSError as error:
        message = f"the file cannot be read: {error.strerror}"
        raise InputError(Fault("E101", message, hint="Check the path.", place=name)) from None
    if len(content) > limits.YAML_BYTES:
        message = f"the file is larger than {limits.YAML_BYTES:,} bytes"
        raise InputError(Fault("E106", message, hint="Keep tables in files of their own.", place=name))
    return _document(content, name, path)


def read_value(text: str, place: str) -> Node:
    """A list or a mapping written on one line."""
    reader = _Reader(place, None, numbered=False)
    node = reader.read(text)
    if reader.faults:
        raise InputError(reader.faults)
    return node


def shown(path: Path) -> str:
    """An absolute path as a message names it."""
    here, text = os.getcwd() + os.sep, str(path)
    if text.startswith(f"{CONF}{os.sep}"):
        return path.relative_to(CONF.parent).as_posix()
    return text.removeprefix(here)


@lru_cache(maxsize=256)
def _document(content: bytes, name: str, path: Path) -> Document:
    text, guessed = decode(content)
    reader = _Reader(name, path.parent, guessed=guessed)
    root = reader.read(text)
    if root.value is None:
        root = root.holding({})
    if not isinstance(root.value, dict):
        reader.stop("E102", "the file does not hold keys and values", "Write lines such as 'seed: 1'.", 0)
    header = re.match(r"(?:[ \t]*(?:#.*)?\n)*?[ \t]*#[ \t]*@package[ \t]+(\S+)", text)
    return Document(root, tuple(reader.faults), header[1] if header else None, path)


def decode(content: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    raw = content.decode(encoding, "surrogateescape" if encoding == "utf-8-sig" else "replace")
    # Byte by byte, so that one stray byte does not garble a file that is otherwise UTF-8.
    text = re.sub(
        "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), raw
    )
    guessed = text != raw or "\ufffd" in text
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a")
    # Text pasted from a web page brings its code fence and no-break spaces along.
    text = re.sub(r"(?m)^```\w*$", "", text)
    text = re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda spaces: " " * len(spaces[0]), text)
    return text, guessed


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _NUMBER.match(text):
        return int(text) if len(text) < 100 and text.lstrip("+-").replace("_", "").isdigit() else float(text)
    return float(text.replace(".", "")) if _NOT_FINITE.match(text) else text


class _Reader:
    """Builds nodes from the parser's events, so that no constructor of PyYAML ever runs."""

    def __init__(self, name: str, folder: Path | None, guessed: bool = False, numbered: bool = True) -> None:
        self.name, self.folder, self.guessed, self.numbered = name, folder, guessed, numbered
        self.faults: list[Fault] = []
        self.anchors: dict[str, Node] = {}
        self.size = 0

    def place(self, line: int) -> str:
        return f"{self.name}:{line + 1}" if self.numbered else self.name

    def stop(self, code: str, message: str, hint: str, line: int) -> NoReturn:
        raise InputError([*self.faults, Fault(code, message, hint=hint, place=self.place(line))])

    def read(self, text: str) -> Node:
        if odd := yaml.reader.Reader.NON_PRINTABLE.search(text):
            message = f"the file is not plain text: it holds the character {odd[0]!r}"
            self.stop("E102", message, "Give a YAML file.", text.count("\n", 0, odd.start()))
        self.events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        root = Node(None, self.name, self.folder)
        try:
            for event in self.events:
                if isinstance(event, yaml.NodeEvent):
                    node = self.node(event, (), _line(event))
                    if root.value is None:
                        root = root.holding(node.value)
                    elif node.value is not None:
                        hint = "Keep one scenario in a file."
                        self.stop("E102", "a second document starts here", hint, _line(event))
        except yaml.MarkedYAMLError as error:
            self.not_yaml(error, text.split("\n"))
        return root

    def not_yaml(self, error: yaml.MarkedYAMLError, lines: list[str]) -> NoReturn:
        line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
        if "nest" in str(error.problem):  # the parser reads ahead, and has a limit of its own
            self.count(0, limits.YAML_DEPTH + 1, line)
        message = f"this is not valid YAML: {error.problem}"
        if error.context_mark and error.context_mark.line != line:
            message += f" ({error.context} from line {error.context_mark.line + 1})"
        hint = "Check the indentation and brackets, and put quotes round text that holds ': ' or a comma."
        if re.match(r" *\t", lines[line]):
            hint = "Indent with spaces, not tabs."
        self.stop("E102", message, hint, line)

    def count(self, nodes: int, depth: int, line: int) -> None:
        self.size += nodes
        if self.size > limits.YAML_NODES:
            message = f"the file holds more than {limits.YAML_NODES:,} values, aliases included"
            self.stop("E106", message, "Keep tables in files of their own.", line)
        if depth > limits.YAML_DEPTH:
            message = f"the file is nested more than {limits.YAML_DEPTH} deep"
            self.stop("E106", message, "Check the brackets and the indentation.", line)

    def node(self, event: Any, key: Key, line: int) -> Node:
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event, key, line)
        self.count(1, len(key), line)
        if event.tag:
            tag = event.tag.replace("tag:yaml.org,2002:", "!!")
            self.stop("E104", f"the YAML tag {tag} is not allowed", "A scenario holds plain values.", line)
        value: Any
        spelling = None
        if isinstance(event, yaml.MappingStartEvent):
            value = self.mapping(key)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(entry := next(self.events), yaml.SequenceEndEvent):
                value.append(self.node(entry, (*key, str(len(value))), _line(entry)))
        else:
            value = event.value if event.style else _scalar(event.value)
            spelling = event.value if isinstance(value, int | float) else None
            # Western European text has accents here and there. Whole words of them are another code page.
            if self.guessed and re.search(r"[^\x00-\x7f]{3}|\ufffd", event.value):
                self.stop("E102", "the file's encoding cannot be told", "Save it as UTF-8.", line)
        node = Node(value, self.place(line), self.folder, spelling)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def alias(self, event: yaml.AliasEvent, key: Key, line: int) -> Node:
        if (node := self.anchors.get(event.anchor or "")) is None:
            self.stop("E102", f"*{event.anchor} has no anchor before it", "Define it with &.", line)
        for inner, part in node.walk(key):
            self.count(1 + (len(part.value) // 100 if isinstance(part.value, str) else 0), len(inner), line)
        return node

    def mapping(self, key: Key) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        inherited: dict[str, Node] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            line = _line(event)
            self.node(event, key, line)
            if not isinstance(event, yaml.ScalarEvent):
                self.stop("E102", "a key must be a plain name", "Check the brackets.", line)
            name = event.value
            node = self.node(next(self.events), (*key, name), line)
            if name == "<<" and not event.style:
                for part in node.value if isinstance(node.value, list) else [node]:
                    if not isinstance(part.value, dict):
                        self.stop("E102", "<< needs a mapping", "Write <<: *name.", line)
                    inherited = part.value | inherited
            elif name in entries:
                message = f"the key appears twice; it is also at {entries[name].place}"
                dotted = ".".join((*key, name))
                self.faults.append(Fault("E103", message, dotted, "Keep one of them.", self.place(line)))
            else:
                entries[name] = node
        return inherited | entries


def _line(event: Any) -> int:
    return event.start_mark.line


class _Writer(yaml.SafeDumper):
    represented_any = False

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        quoted = not isinstance(_scalar(text), str) or re.search("[\xa0\x85\u2028\u2029]", text)
        return self.represent_scalar("tag:yaml.org,2002:str", text, '"' if quoted else None)

    def represent_entries(self, entries: dict[str, Any]) -> yaml.MappingNode:
        short = len(str(entries)) < 90 and not any(isinstance(v, dict | list) for v in entries.values())
        top = not self.represented_any
        self.represented_any = True
        return self.represent_mapping("tag:yaml.org,2002:map", entries, flow_style=short and not top)


_Writer.add_representer(str, _Writer.represent_text)
_Writer.add_representer(dict, _Writer.represent_entries)


def _escaped(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _escaped(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_escaped(entry) for entry in value]
    return value.replace("${", "\\${") if isinstance(value, str) else value


def dump_yaml(config: dict[str, Any], references: bool = False) -> str:
    """YAML that composes back to these values. Unless it has `references`, a `${` in it is only text."""
    config = config if references else _escaped(config)
    return yaml.dump(
        config, None, _Writer, default_flow_style=None, sort_keys=False, allow_unicode=True, width=110
    )
