"""A program compiled for this processor, and run on a batch of draws."""

import ctypes
import functools
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .linear import multiplied_out
from .llvm_source import Source
from .program import Program

QUICK_COMPILE_ABOVE = 20_000  # operations; past this, optimising takes longer than it saves
SMALLEST_STACK = 2**19  # bytes, of a thread on macOS
_COMPILING = threading.Lock()


class Kernel:
    def __init__(self, program: Program, cpu: str | None = None, quick: bool = False) -> None:
        """`cpu` names another of LLVM's processors, such as x86-64. `quick` is for a kernel used once."""
        self.program = program
        cpu, features, self.lanes = _processor(cpu)
        size = len(program.nodes())
        optimise = not quick and size < QUICK_COMPILE_ABOVE
        if optimise:
            step = multiplied_out(list(program.after_step.values()))
            program = replace(program, after_step=dict(zip(program.after_step, step, strict=True)))
        source = Source(program, self.lanes)
        self.inputs = [node.value for node in source.inputs]
        self.numbers = np.array([node.value for node in source.numbers], dtype=float)
        self.tables = np.ascontiguousarray(np.array([node.value for node in source.tables], dtype=float).T)
        self.slots = len(source.memory)
        self.stack = 8 * self.lanes * size  # bytes, at most: a vector for each operation
        with _COMPILING:
            self._engine, self._solve = compiled(source.text, cpu, features, optimise)

    def __call__(self, inputs: Mapping[str, np.ndarray], count: int) -> tuple[np.ndarray, np.ndarray]:
        """The daily results on (series, day, draw), and the final ones on (result, draw)."""
        program = self.program
        padded = max(-(-count // self.lanes), 1) * self.lanes
        packed = np.ones((len(self.inputs), padded))
        for row, name in zip(packed, self.inputs, strict=True):
            row[:count] = inputs[name]
        rows = program.days * len(program.daily)
        out = _aligned((rows + len(program.final), padded))
        arrays = (self.numbers, self.tables, packed, _aligned((self.slots, self.lanes)), out)
        _with_stack(
            self.stack,
            lambda: self._solve(*(x.ctypes.data for x in arrays), padded, program.days, program.steps),
        )
        daily = out[:rows].reshape(program.days, len(program.daily), padded).transpose(1, 0, 2)
        return daily[..., :count], out[rows:, :count]


def _with_stack(size: int, solve: Callable[[], None]) -> None:
    """A large model would overflow the caller's stack, so it gets a thread with one of its own."""
    if size < SMALLEST_STACK / 2:
        return solve()
    thread = threading.Thread(target=solve, daemon=True)
    with _COMPILING:
        usual = threading.stack_size((size // SMALLEST_STACK + 2) * SMALLEST_STACK)
        thread.start()
        threading.stack_size(usual)
    thread.join()


def _aligned(shape: tuple[int, int]) -> np.ndarray:
    """An array that starts on a cache line, so that no vector straddles two."""
    size = shape[0] * shape[1]
    spare = np.empty(size + 8)
    skip = -spare.ctypes.data % 64 // 8
    return spare[skip : skip + size].reshape(shape)


@functools.cache
def _processor(cpu: str | None) -> tuple[str, str, int]:
    """A processor's name and features, and how many draws to solve at once on it."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = "" if cpu else llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # some systems do not tell
        features = ""
    return cpu or llvm.get_host_cpu_name(), features, 8 if "+avx512f" in features else 4


@functools.lru_cache(maxsize=64)
def compiled(text: str, cpu: str, features: str, optimise: bool) -> tuple[Any, Any]:
    import llvmlite.binding as llvm

    target = llvm.Target.from_triple(llvm.get_process_triple())
    machine = target.create_target_machine(cpu=cpu, features=features, opt=2 if optimise else 0, jit=True)
    module = llvm.parse_assembly(text)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    # The graph has already shared, folded and hoisted its operations, so only inlining is left to do.
    passes = llvm.create_new_module_pass_manager()
    passes.add_always_inliner_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=0)))
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    signature = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5, *[ctypes.c_int64] * 3)
    return engine, signature(engine.get_function_address("solve"))
