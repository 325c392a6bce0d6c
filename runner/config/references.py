"""References such as `${period.start}`. They reach other keys of the scenario and nothing else."""

import re

from ...schemas import limits
from ...schemas.errors import Fault, InputError, suggest
from .nodes import Key, Node

_ESCAPE = "To keep it as text, write \\${."
_REFERENCE = re.compile(r"\\\$\{|\$\{\s*(?:(\.*\w+(?:\.\w+|\[\d+\])*)\s*\}|([\w.-]+)\s*:)")


def resolve(root: Node) -> tuple[Node, list[Fault]]:
    resolver = _Resolver(root)
    try:
        return resolver.node(root, ()), resolver.faults
    except RecursionError:
        raise InputError(Fault("E106", "references are nested too deeply", hint="Use fewer.")) from None


class _Resolver:
    def __init__(self, root: Node) -> None:
        self.root = root
        self.faults: list[Fault] = []
        self.open: list[Key] = []
        self.size = 0

    def node(self, node: Node, key: Key) -> Node:
        if self.open:
            self.size += 1 + (len(node.value) // 10 if isinstance(node.value, str) else 0)
            if self.size > limits.YAML_NODES or len(self.open) > limits.YAML_DEPTH:
                message = "references make the config too large"
                raise InputError(Fault("E106", message, ".".join(key), "Use fewer.", node.place))
        if children := node.children():
            resolved = {name: self.node(child, (*key, name)) for name, child in children.items()}
            return node if resolved == children else node.with_children(resolved)
        if node.value == "???":
            self.fault("E202", "a value must be given", f"Add {'.'.join(key)}=VALUE.", node, key)
        if not isinstance(node.value, str) or "${" not in node.value:
            return node
        if (whole := _REFERENCE.fullmatch(node.value)) and whole[1]:
            return self.target(whole[1], node, key) or node
        return node.holding(_REFERENCE.sub(lambda match: self.text(match, node, key), node.value))

    def fault(self, code: str, message: str, hint: str, node: Node, key: Key) -> None:
        self.faults.append(Fault(code, message, ".".join(key), hint, node.place))

    def text(self, match: re.Match[str], node: Node, key: Key) -> str:
        if match[2]:
            hint = f"Only references to other keys, such as ${{period.start}}, are. {_ESCAPE}"
            self.fault("E104", f"the resolver '{match[2]}' is not allowed", hint, node, key)
        elif not match[1]:
            return "${"
        elif target := self.target(match[1], node, key):
            if isinstance(target.value, str | int | float):
                return target.text or str(target.value)
            self.fault("E203", f"{match[1]} is not a number or text", "Refer to one value.", node, key)
        return match[0]

    def target(self, name: str, node: Node, key: Key) -> Node | None:
        dots = len(name) - len(name.lstrip("."))  # as in OmegaConf, ${.x} is a neighbour
        path = (*(key[:-dots] if dots else ()), *re.findall(r"\w+", name))
        if key in self.open:
            self.fault("E207", "the reference leads back to itself", "Give a value.", node, key)
            raise InputError(self.faults)
        self.open.append(key)
        try:
            found, where = self.root, path[:0]
            for depth, part in enumerate(path):
                if isinstance(found.value, str):  # a reference on the way
                    found = self.node(found, where)
                if part not in found.children():
                    hint = f"{suggest(part, found.children())} {_ESCAPE}".strip()
                    self.fault("E204", f"${{{name}}} refers to no key", hint, node, key)
                    return None
                found, where = found.children()[part], path[: depth + 1]
            return self.node(found, path)
        finally:
            self.open.pop()
