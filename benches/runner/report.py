"""Markdown on standard output, and progress on standard error."""

import statistics
import sys
import time
from collections.abc import Iterable, Sequence


def progress(message: str) -> None:
    print(time.strftime("%H:%M:%S"), message, file=sys.stderr, flush=True)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n## {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(row)} |", flush=True)


def median(values: Iterable[float], digits: int = 0) -> str:
    return f"{statistics.median(values):,.{digits}f}"


def ratio(these: Iterable[float], those: Iterable[float]) -> str:
    """The median and the range of the rounds' own ratios, in which a slow spell cancels out."""
    ratios = [this / that for this, that in zip(these, those, strict=True)]
    digits = 0 if min(ratios) >= 10 else 2
    return f"{median(ratios, digits)}× ({min(ratios):,.{digits}f}–{max(ratios):,.{digits}f})"
