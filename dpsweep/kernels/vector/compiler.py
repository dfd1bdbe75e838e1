"""Compile a recipe with numba's code generator, and keep the machine code on disk."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import llvmlite
import numba
from llvmlite import ir
from numba.core.codegen import JITCPUCodegen
from numba.core.compiler_lock import global_compiler_lock

from ... import disk_cache
from .emit import Recipe, emit
from .instructions import INT64, Target

# Several registers' worth of points, so that some compute while others wait for a result. Without AVX-512's
# registers, a long kernel gains nothing from the second eight, and takes twice the time to compile.
_LANES, _LANES_IF_CRAMPED, _LONG_KERNEL = 16, 8, 2500
_LENGTH_BYTES = 8


@dataclass(frozen=True)
class MachineCode:
    address: int
    lanes: int
    library: Any  # numba's, which owns the memory


_loaded: dict[str, MachineCode] = {}


def machine_code(recipe: Recipe) -> MachineCode:
    """The entry is named by the recipe, the emitting code and the CPU, so it cannot be stale."""
    name = "kernel_" + disk_cache.digest(recipe.fingerprint(), _toolchain())
    with global_compiler_lock:
        if name not in _loaded:
            library = _load(name) or _compile(name, recipe)
            _loaded[name] = MachineCode(library.get_pointer_to_function(name), _target(recipe).lanes, library)
        return _loaded[name]


def assembly(recipe: Recipe) -> str:
    """The kernel's instructions, for tuning and for tests."""
    with global_compiler_lock:
        return _build(JITCPUCodegen("inspected"), "kernel", recipe).get_asm_str()


def _compile(name: str, recipe: Recipe) -> Any:
    library = _build(_codegen(), name, recipe)
    _, _, (code, bitcode) = library.serialize_using_object_code()
    disk_cache.save("kernels", name, len(code).to_bytes(_LENGTH_BYTES) + code + bitcode)
    return library


def _load(name: str) -> Any:
    stored = disk_cache.load("kernels", name)
    if stored is None:
        return None
    split = _LENGTH_BYTES + int.from_bytes(stored[:_LENGTH_BYTES])
    return _codegen().unserialize_library((name, "object", (stored[_LENGTH_BYTES:split], stored[split:])))


def _build(codegen: Any, name: str, recipe: Recipe) -> Any:
    library = codegen.create_library(name)
    library.enable_object_caching()
    module = library.create_ir_module(name)
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), [INT64.as_pointer(), INT64]), name)
    function.attributes.alignstack = 64  # or spilled registers straddle cache lines
    builder = ir.IRBuilder(function.append_basic_block())
    emit(recipe, _target(recipe), builder, *function.args)
    builder.ret_void()
    library.add_ir_module(module)
    library.finalize()
    return library


@functools.cache
def _codegen() -> Any:
    return JITCPUCodegen("dpsweep")


def _target(recipe: Recipe) -> Target:
    _, _, features = _codegen().magic_tuple()
    avx512 = "+avx512f" in features.split(",")
    return Target(_LANES if avx512 or len(recipe.nodes) < _LONG_KERNEL else _LANES_IF_CRAMPED, avx512)


@functools.cache
def _toolchain() -> str:
    here = Path(__file__).parent
    sources = disk_cache.digest_of_sources(here, here.parent / "tables.py")
    return disk_cache.digest(sources, *_codegen().magic_tuple(), numba.__version__, llvmlite.__version__)
