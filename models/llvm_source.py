"""A program in LLVM's language, with a draw in each vector lane.

The text holds numbered slots and no name or number of the user's, so it depends on structure alone.
"""

from collections import Counter
from collections.abc import Mapping

from . import llvm_math
from .graph import DRAW, Node, in_order
from .program import Program

ARITHMETIC = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}
INTRINSICS = {"sqrt": "sqrt", "sin": "sin", "cos": "cos", "abs": "fabs", "floor": "floor", "round": "rint"}
SELDOM = 6  # uses in one step


class Source:
    def __init__(self, program: Program, lanes: int) -> None:
        self.program, self.lanes = program, lanes
        self.real, self.flag = f"<{lanes} x double>", f"<{lanes} x i1>"
        self.lines: list[str] = []
        nodes = program.nodes()
        self.numbers, self.tables, self.inputs = (
            {node: k for k, node in enumerate(x for x in nodes if x.operation == kind)}
            for kind in ("number", "table", "input")
        )
        # What is the same on every day is worked out once, and kept in memory beside the states.
        wanted = [x for node in nodes if node.varies > DRAW for x in node.arguments]
        wanted += [*program.after_step.values(), *program.after_day.values(), *program.daily, *program.final]
        self.hoisted = {node: node for node in wanted if node.varies == DRAW}
        self.memory = {node: k for k, node in enumerate([*program.initial, *self.hoisted])}
        self.text = self._function()

    def _function(self) -> str:
        program, real = self.program, self.real
        pointers = ", ".join(f"ptr noalias %{x}" for x in ("numbers", "tables", "inputs", "memory", "out"))
        self.lines += [
            llvm_math.definitions(self.lanes),
            *(f"declare {real} @llvm.{name}.v{self.lanes}f64({real})" for name in INTRINSICS.values()),
            f"define void @solve({pointers}, i64 %count, i64 %days, i64 %steps) #0 {{",
            "entry:\nbr label %batch",
            "batch:\n%first = phi i64 [0, %entry], [%next_first, %finish]",
        ]
        self._block(self.hoisted | program.initial, row="%tables", starting=True)
        self.lines += [
            "br label %morning",
            "morning:\n%day = phi i64 [0, %batch], [%next_day, %evening]",
            f"%row_start = mul i64 %day, {len(self.tables)}",
            "%row = getelementptr double, ptr %tables, i64 %row_start",
            "br label %step",
            "step:\n%k = phi i64 [0, %morning], [%next_k, %step]",
        ]
        self._block(program.after_step, seldom=SELDOM)
        self._repeat("k", 1, "%steps", "step", "evening")
        # Results lie on (day, series, draw). The final ones make one more row after the last day.
        self.lines.append(f"%results = mul i64 %day, {len(program.daily)}")
        self._block(program.after_day, program.daily, "%results")
        self._repeat("day", 1, "%days", "morning", "finish")
        self.lines.append(f"%last_results = mul i64 %days, {len(program.daily)}")
        self._block({}, program.final, "%last_results")
        self._repeat("first", self.lanes, "%count", "batch", "done")
        # On an aligned stack, the vectors that wait there do not straddle cache lines.
        self.lines.append("ret void\n}\nattributes #0 = { alignstack=64 }")
        return "\n".join(self.lines)

    def _repeat(self, counter: str, stride: int, limit: str, again: str, onward: str) -> None:
        self.lines += [
            f"%next_{counter} = add i64 %{counter}, {stride}",
            f"%more_{counter} = icmp slt i64 %next_{counter}, {limit}",
            f"br i1 %more_{counter}, label %{again}, label %{onward}\n{onward}:",
        ]

    def _block(
        self,
        updates: Mapping[Node, Node],
        results: list[Node] | None = None,
        first_result: str = "",
        row: str = "%row",
        starting: bool = False,
        seldom: int = 0,
    ) -> None:
        """Report the results and update the states, all from the states as they were."""
        roots = [*(results or []), *updates.values()]
        held: dict[Node, str] = {}

        def in_memory(node: Node) -> bool:
            return not starting and node in self.memory

        def needs(node: Node) -> tuple[Node, ...]:
            return () if node in held or in_memory(node) else node.arguments

        uses = Counter([*roots, *(x for node in in_order(roots, needs) for x in node.arguments)])
        unread = uses.copy()

        def read(node: Node) -> str:
            unread[node] -= 1
            if node in held:
                return held[node]
            # LLVM would keep a copy of every value on the stack, as a whole vector. One that is seldom
            # used is cheaper read afresh each time, which `volatile` makes it do.
            load = "load" if uses[node] > seldom else "load volatile"
            if in_memory(node):
                found = self._emit(f"{load} {self.real}, ptr {self._slot(node)}, align 8")
            else:
                found = self._leaf(node, row, load)
            return found if uses[node] <= seldom else held.setdefault(node, found)

        def value(root: Node) -> str:
            for node in in_order([root], needs):
                if needs(node):
                    held[node] = self._operation(node.operation, [read(x) for x in node.arguments])
            return read(root)

        for k, node in enumerate(results or []):
            result = value(node)
            place = self._lanes_at("%out", self._emit(f"add i64 {first_result}, {k}"))
            self.lines.append(f"store {self.real} {result}, ptr {place}, align 8")
        for state, node in updates.items():
            new = value(node)
            if in_memory(state) and unread[state]:  # a later update needs it as it was
                held[state] = read(state)
            self.lines.append(f"store {self.real} {new}, ptr {self._slot(state)}, align 8")

    def _emit(self, instruction: str) -> str:
        self.lines.append(f"%v{len(self.lines)} = {instruction}")
        return f"%v{len(self.lines) - 1}"

    def _slot(self, node: Node) -> str:
        return self._emit(f"getelementptr {self.real}, ptr %memory, i64 {self.memory[node]}")

    def _lanes_at(self, array: str, row: int | str) -> str:
        start = self._emit(f"mul i64 {row}, %count")
        return self._emit(f"getelementptr double, ptr {array}, i64 {self._emit(f'add i64 {start}, %first')}")

    def _leaf(self, node: Node, row: str, load: str) -> str:
        if node.operation == "input":
            place = self._lanes_at("%inputs", self.inputs[node])
            return self._emit(f"{load} {self.real}, ptr {place}, align 8")
        array, slots = ("%numbers", self.numbers) if node.operation == "number" else (row, self.tables)
        place = self._emit(f"getelementptr double, ptr {array}, i64 {slots[node]}")
        number = self._emit(f"{load} double, ptr {place}")
        lane = self._emit(f"insertelement {self.real} undef, double {number}, i32 0")
        return self._emit(
            f"shufflevector {self.real} {lane}, {self.real} undef, <{self.lanes} x i32> zeroinitializer"
        )

    def _operation(self, operation: str, x: list[str]) -> str:
        real = self.real

        def choose(test: str, a: str, b: str, yes: str, no: str) -> str:
            condition = self._emit(f"fcmp {test} {real} {a}, {b}")
            return self._emit(f"select {self.flag} {condition}, {real} {yes}, {real} {no}")

        if operation in ARITHMETIC:
            return self._emit(f"{ARITHMETIC[operation]} contract {real} {x[0]}, {x[1]}")
        if operation in INTRINSICS:
            return self._emit(f"call {real} @llvm.{INTRINSICS[operation]}.v{self.lanes}f64({real} {x[0]})")
        if operation in ("exp", "log"):
            return self._emit(f"call {real} @vector_{operation}({real} {x[0]})")
        if operation == "where":
            return choose("une", x[0], "zeroinitializer", x[1], x[2])
        if operation in ("<", "<="):
            one = llvm_math.literal(1.0, self.lanes)
            return choose("olt" if operation == "<" else "ole", x[0], x[1], one, "zeroinitializer")
        if operation == "lower":
            return choose("olt", x[0], x[1], x[0], x[1])
        # As in NumPy, the least or greatest of two is NaN when either is.
        picked = choose({"min": "olt", "max": "ogt"}[operation], x[0], x[1], x[0], x[1])
        return choose("uno", x[0], x[0], x[0], picked)
