"""A problem's formulas and checks, traced and compiled into one kernel, and run on arrays."""

import functools
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..status import Status
from ..vocabulary import INPUTS, OUTPUTS
from .case import Case, Layout, MissingInput, Reason
from .channel import solve_channel
from .driver import CAUTION_BITS, TRY_AGAIN, run_kernel
from .gradient import Gradient
from .tables import COLUMNS, Table
from .vector import Expr, Mask, Value, any_of, negate, where
from .vector.compiler import machine_code
from .vector.emit import Recipe
from .vector.graph import ancestors, as_expr, operands_of, trace

Array = NDArray[np.float64]


class Evaluation(NamedTuple):
    variables: dict[str, NDArray[Any]]  # the outputs, and status
    reasons: dict[Reason, int]  # how many points each applies to, if they were counted

    def warned(self) -> dict[str, NDArray[Any]]:
        """The variables, after any remarks have been raised as warnings."""
        for reason in self.reasons:
            if not reason.flag:
                warnings.warn(reason.text, stacklevel=4)
        return self.variables


@dataclass(frozen=True, eq=False)
class Kernel:
    recipe: Recipe
    outputs: tuple[str, ...]
    cautions: tuple[Reason, ...]
    failures: tuple[Reason, ...]

    @functools.cached_property
    def code(self) -> tuple[int, int]:
        code = machine_code(self.recipe)
        return code.address, code.lanes

    def run(
        self,
        operands: Mapping[str, Array],
        tables: Mapping[str, Table],
        shape: tuple[int, ...],
        outputs: Sequence[str],
        count_reasons: bool,
    ) -> Evaluation:
        """`operands` are float64 arrays that broadcast to `shape`."""
        size, names = math.prod(shape), self.recipe.operands[1:]
        results, status = np.empty((len(outputs), size)), np.empty(size, np.int16)
        tally = np.zeros(CAUTION_BITS + len(self.failures) if count_reasons else 0, np.int64)
        arrays = [operands[name] for name in names]
        extents, strides = _merge_axes(shape, arrays)
        consecutive = [8 * math.prod(extents[axis + 1 :]) for axis in range(len(extents))]
        in_place = [
            0 if name in self.recipe.uniform else 8 if steps == consecutive else -1
            for name, steps in zip(names, strides, strict=True)
        ]
        run_kernel(
            *self.code,
            _integers(extents),
            _integers([array.ctypes.data for array in arrays]),
            _integers(strides).reshape(len(arrays), len(extents)),
            _integers(in_place),
            _integers([tables[name].packed.ctypes.data if tables else 0 for name in COLUMNS]),
            results,
            _integers([outputs.index(name) if name in outputs else -1 for name in self.outputs]),
            status,
            tally,
        )
        counts = [
            *zip(self.cautions, tally, strict=False),
            *zip(self.failures, tally[CAUTION_BITS:], strict=False),
        ]
        return Evaluation(
            {name: row.reshape(shape) for name, row in zip((*outputs, "status"), (*results, status), strict=True)},
            {reason: int(count) for reason, count in counts if count and reason.flag != TRY_AGAIN},
        )


class Program:
    """One layout's graph. With `outputs` None it has every output that the inputs allow."""

    def __init__(self, layout: Layout, outputs: tuple[str, ...] | None) -> None:
        self.layout = layout
        with trace():
            case = Case(layout)
            for name in sorted(layout.numbers):
                bounds = INPUTS[name].bounds
                case.flag(Status.INVALID_INPUT, negate(bounds.hold(case[name])), f"{name} must be {bounds}")
            self._bounds_checks = set(case.checks)
            case.check_geometry()
            solution = Gradient(case) if layout.problem == "gradient" else solve_channel(case)
            values = {}
            for name in OUTPUTS[layout.problem] if outputs is None else outputs:
                try:
                    values[name] = getattr(solution, name)
                except MissingInput as missing:
                    if outputs is not None:
                        raise MissingInput(f"{missing} (for the output {name})") from None
            self.outputs = tuple(values)
            self._checks = {reason: mask for reason, mask in case.checks.items() if mask is not False}
            self._verdict = _judge(self._checks)
            self._results = tuple(as_expr(where(self._verdict.failed, math.nan, value)) for value in values.values())
            self._prepare_screens()
        self.has_remarks = any(reason.flag == 0 for reason in self._checks)
        self.kernel = functools.cache(self._kernel)

    def _kernel(self, uniform: frozenset[str]) -> Kernel:
        """`uniform` names the inputs that are one number for all points."""
        # The march gains next to nothing from them, and is the slowest to compile.
        return self._assemble(
            self._results,
            self.outputs,
            self._verdict,
            frozenset() if self.layout.local_properties else uniform,
        )

    def refuse_impossible(self, scalars: Mapping[str, Array], tables: Mapping[str, Table]) -> None:
        """Raise if inputs that all points share contradict each other."""
        for needed, kernel in self._screens:
            if needed <= scalars.keys() and kernel.run(scalars, tables, (), (), False).variables["status"]:
                raise InputError(kernel.failures[0].text)

    def _prepare_screens(self) -> None:
        self._screens = []
        for reason, mask in self._checks.items():
            is_contradiction = reason.flag == Status.INVALID_INPUT and reason not in self._bounds_checks
            # One that takes a solution to find is left to mark its points.
            if is_contradiction and not any(expr.op == "while" for expr in ancestors([mask])):
                needed = operands_of([mask])
                self._screens.append((needed, self._assemble((), (), _judge({reason: mask}), needed)))

    def _assemble(
        self,
        results: tuple[Expr, ...],
        outputs: tuple[str, ...],
        verdict: "_Verdict",
        uniform: frozenset[str],
    ) -> Kernel:
        names = operands_of([*results, verdict.status, verdict.cause]) - {"effort"}
        recipe = Recipe(
            ("effort", *sorted(names)), (uniform & names) | {"effort"}, results, verdict.status, verdict.cause
        )
        return Kernel(recipe, outputs, verdict.cautions, verdict.failures)


def program(layout: Layout, outputs: tuple[str, ...] | None) -> Program:
    # One compilation of the march serves every choice of outputs.
    return _program(layout, None if layout.local_properties else outputs)


_program = functools.lru_cache(maxsize=512)(Program)


class _Verdict(NamedTuple):
    failed: Mask
    status: Expr
    cause: Expr
    cautions: tuple[Reason, ...]
    failures: tuple[Reason, ...]


def _judge(checks: Mapping[Reason, Mask]) -> _Verdict:
    cautions = tuple(reason for reason in checks if reason.flag in (0, Status.EXTRAPOLATED))
    failures = tuple(sorted((r for r in checks if r not in cautions), key=lambda r: r.flag != Status.INVALID_INPUT))
    assert len(cautions) <= CAUTION_BITS
    status: Value = where(any_of(checks[reason] for reason in cautions if reason.flag), 1.0, 0.0)
    cause: Value = sum(where(checks[reason], 2.0**bit, 0.0) for bit, reason in enumerate(cautions))
    for number, reason in reversed(list(enumerate(failures, 1))):
        status, cause = where(checks[reason], reason.flag, status), where(checks[reason], -number, cause)
    return _Verdict(cause < 0, as_expr(status), as_expr(cause), cautions, failures)


def _merge_axes(shape: tuple[int, ...], arrays: list[Array]) -> tuple[list[int], list[list[int]]]:
    """The same points over as few axes as every array can walk evenly, and each array's strides over them."""
    extents: list[int] = []
    columns: list[list[int]] = []
    for axis in range(-len(shape), 0):
        if shape[axis] == 1:
            continue
        steps = [a.strides[axis] if a.ndim >= -axis and a.shape[axis] != 1 else 0 for a in arrays]
        if columns and columns[-1] == [step * shape[axis] for step in steps]:
            extents[-1], columns[-1] = extents[-1] * shape[axis], steps
        else:
            extents.append(shape[axis])
            columns.append(steps)
    if not extents:
        return [1], [[0] for _ in arrays]
    return extents, [list(steps) for steps in zip(*columns, strict=True)]


def _integers(values: list[int] | list[list[int]]) -> NDArray[np.int64]:
    return np.array(values, np.int64)
