"""What `run` and `demo` print when they finish."""

from pathlib import Path

import xarray as xr

from ..results.summary import Summary
from ..status import Status
from .layout import console, table


def print_summary(results: xr.Dataset, summary: Summary, store: Path) -> None:
    out = console()
    sizes = " x ".join(f"{results.sizes[name]} {name}" for name in results.status.dims)
    out.print(f"{summary.points:,} points: {sizes}" if sizes else "1 point", soft_wrap=True)
    if computed := summary.points - summary.reused_points:
        out.print(
            f"Computed {computed:,} in {summary.seconds:.2f} s: {computed / summary.seconds:,.0f} points per second"
        )
    if summary.reused_points:
        out.print(f"Kept {summary.reused_points:,} that were already in the store; --overwrite computes them afresh")

    ranges = table("output", "minimum", "maximum", "unit", numeric=("minimum", "maximum"))
    for name, (lowest, highest) in summary.ranges.items():
        ranges.add_row(name, f"{lowest:.6g}", f"{highest:.6g}", results[name].units.replace("1", "-"))
    flags = table("flag", "points", "share", "commonest cause", numeric=("points", "share"))
    clean = summary.points - sum(summary.flags.values())
    flags.add_row("clean", f"{clean:,}", f"{clean / summary.points:.1%}", "")
    for flag in Status:
        if flag is not Status.NOT_COMPUTED:
            count = summary.flags[flag]
            flags.add_row(flag.meaning, f"{count:,}", f"{count / summary.points:.1%}", _cause(summary, flag))
    out.print("", ranges, "", flags, "")
    for remark in summary.remarks:
        out.print(f"Note: {remark}")
    out.print(f"Store: {store}", soft_wrap=True)


def _cause(summary: Summary, flag: Status) -> str:
    if commonest := summary.commonest_cause(flag):
        text, count = commonest
        return f"{text} ({count:,} points{' of those computed now' if summary.reused_points else ''})"
    return "not kept in the store" if summary.flags[flag] else ""
