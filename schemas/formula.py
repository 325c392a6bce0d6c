"""The grammar of formulas: arithmetic on numbers, dates and names, parsed into a small tree.

No text from a formula is ever run, or copied into generated code.
"""

import datetime as dt
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from . import limits
from .errors import suggest


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    """A function or an operator, applied to its arguments."""

    function: str
    arguments: tuple["Tree", ...]


Tree = float | dt.date | Name | Call

# Each function's fewest and most arguments.
FUNCTIONS = {
    **dict.fromkeys(["exp", "log", "sqrt", "tanh", "sin", "cos", "abs", "floor", "round"], (1, 1)),
    **dict.fromkeys(["logit", "logistic", "sum", "contact", "before", "cumulative"], (1, 1)),
    **dict.fromkeys(["into", "out_of"], (1, 1)),
    **dict.fromkeys(["min", "max", "default", "lag", "delayed"], (2, 2)),
    **dict.fromkeys(["clip", "where"], (3, 3)),
    **dict.fromkeys(["reported", "reported_total"], (1, 2)),
}
# The argument that is a bare name of something, not a value.
LABELS = {"into": 0, "out_of": 0, "before": 0, "default": 0, "delayed": 1, "reported": 0, "reported_total": 0}

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"\s*(\d{{4}}-\d\d-\d\d(?![\d.])|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|{NAME}|\*\*|<=|>=|[-+*/^(),<>])"
)
_BINDING = {"<": 1, "<=": 1, ">": 1, ">=": 1, "+": 2, "-": 2, "*": 3, "/": 3, "^": 5}
_SIGN_BINDING = 4  # -a^2 is -(a^2)


class FormulaError(ValueError):
    def __init__(self, message: str, hint: str = "", code: str = "E206") -> None:
        super().__init__(message)
        self.hint = hint or "A formula holds numbers, dates, names, + - * / ^, comparisons and functions."
        self.code = code


@lru_cache(maxsize=4096, typed=True)
def parse(formula: float | str) -> Tree:
    if not isinstance(formula, str):
        return float(formula)
    if len(formula) > limits.FORMULA_LENGTH:
        raise _too_large(f"longer than {limits.FORMULA_LENGTH} characters")
    parser = _Parser(formula)
    tree = parser.expression(0, 0)
    if parser.peek():
        raise FormulaError(f"unexpected '{parser.peek()}' in '{formula}'", "Is an operator missing?")
    if max(depth for _, depth in walk(tree)) > limits.FORMULA_DEPTH:
        raise _too_large(f"nested more than {limits.FORMULA_DEPTH} deep")
    return tree


def walk(tree: Tree) -> Iterator[tuple[Tree, int]]:
    """Every part of a tree, with its depth."""
    pending = [(tree, 0)]
    while pending:
        part, depth = pending.pop()
        yield part, depth
        if isinstance(part, Call):
            pending.extend((argument, depth + 1) for argument in reversed(part.arguments))


def label(call: Call) -> str:
    """The bare name that a function such as `into(D)` or `delayed(x, report)` points at."""
    argument = call.arguments[LABELS[call.function]]
    assert isinstance(argument, Name)
    return argument.name


def _too_large(how: str) -> FormulaError:
    return FormulaError(f"the formula is {how}", "Name parts of it under model.derived.", "E106")


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text.strip()
        self.tokens: list[str] = []
        position = 0
        while position < len(self.text):
            match = _TOKEN.match(self.text, position)
            if not match:
                raise FormulaError(f"'{self.text[position:].lstrip()[0]}' cannot stand in a formula: {text}")
            self.tokens.append("^" if match[1] == "**" else match[1])
            position = match.end()
        self.tokens.reverse()

    def peek(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self) -> str:
        if not self.tokens:
            raise FormulaError(
                f"the formula '{self.text}' ends too early",
                "Inside { } or [ ], put quotes round a formula that has a comma.",
            )
        return self.tokens.pop()

    def close(self) -> None:
        if (token := self.take()) != ")":
            raise FormulaError(f"expected ')' but found '{token}' in '{self.text}'")

    def expression(self, binding: int, depth: int) -> Tree:
        if depth > limits.FORMULA_DEPTH:
            raise _too_large(f"nested more than {limits.FORMULA_DEPTH} deep")
        left = self.operand(depth + 1)
        while _BINDING.get(self.peek(), 0) > binding:
            operator = self.take()
            right = self.expression(_BINDING[operator] - (operator == "^"), depth + 1)
            left = Call(operator, (left, right))
        return left

    def operand(self, depth: int) -> Tree:
        token = self.take()
        if token in "+-":
            value = self.expression(_SIGN_BINDING, depth)
            return value if token == "+" else Call("-", (0.0, value))
        if token == "(":
            value = self.expression(0, depth)
            self.close()
            return value
        if re.fullmatch(NAME, token):
            return self.call(token, depth) if self.peek() == "(" else Name(token)
        try:
            if re.fullmatch(r"\d{4}-\d\d-\d\d", token):
                return dt.date.fromisoformat(token)
            if math.isfinite(number := float(token)):
                return number
        except ValueError:
            pass
        raise FormulaError(f"'{token}' in '{self.text}' is not a number, a date or a name")

    def call(self, function: str, depth: int) -> Call:
        if function not in FUNCTIONS:
            raise FormulaError(f"unknown function '{function}'", suggest(function, FUNCTIONS))
        self.take()
        arguments = [self.expression(0, depth)]
        while self.peek() == ",":
            self.take()
            arguments.append(self.expression(0, depth))
        self.close()
        fewest, most = FUNCTIONS[function]
        if not fewest <= len(arguments) <= most:
            wanted = fewest if fewest == most else f"{fewest} or {most}"
            raise FormulaError(f"{function}() takes {wanted} argument(s), not {len(arguments)}")
        if function in LABELS and not isinstance(arguments[LABELS[function]], Name):
            raise FormulaError(f"argument {LABELS[function] + 1} of {function}() must be a plain name")
        return Call(function, tuple(arguments))
