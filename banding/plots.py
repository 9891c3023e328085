"""A group's distribution as coordinates for an SVG. Sizes span many powers of ten, so the scale
is logarithmic."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import log

from schedule32.bands import NUMBERED_BANDS, Boundaries

_EDGES = 29
_BEYOND_THE_BOUNDARIES = 12
_LEFT, _RIGHT, _TOP, _BASE = 46, 380, 28, 140
_LEAST_GAP_BETWEEN_LABELS = 52


@dataclass(frozen=True)
class Bar:
    x: str
    y: str
    width: str
    height: str
    title: str


@dataclass(frozen=True)
class Mark:
    x: str
    y: int
    text: str


@dataclass(frozen=True)
class Plot:
    bars: list[Bar]
    boundaries: list[Mark]
    bands: list[Mark]
    tallest: int
    left: int = _LEFT
    right: int = _RIGHT
    top: int = _TOP
    base: int = _BASE


def bar_edges(boundaries: Boundaries) -> list[Decimal]:
    """Where one bar ends and the next begins. The first and last bars take all that is beyond."""
    least = max(boundaries.p40, 1) / _BEYOND_THE_BOUNDARIES
    most = max(boundaries.p85, 1) * _BEYOND_THE_BOUNDARIES
    return [Decimal(f"{least * (most / least) ** (n / (_EDGES - 1)):.3f}") for n in range(_EDGES)]


def plot(boundaries: Boundaries, edges: Sequence[float], counts: Sequence[int]) -> Plot:
    width, tallest, unit = (_RIGHT - _LEFT) / len(counts), max(*counts, 1), boundaries.group.unit

    def place(figure: float) -> float:
        share = log(max(figure, edges[0]) / edges[0]) / log(edges[-1] / edges[0])
        return _LEFT + width * (1 + share * (len(edges) - 1))

    def bar(n: int, count: int) -> Bar:
        height = max((_BASE - _TOP) * count / tallest, 1)
        size = f"up to {edges[n]:,.0f}" if n < len(edges) else f"above {edges[-1]:,.0f}"
        x, y, title = _LEFT + n * width, _BASE - height, f"{size} {unit}: {count:,}"
        return Bar(f"{x:.1f}", f"{y:.1f}", f"{width - 1:.1f}", f"{height:.1f}", title)

    places = [place(limit) for limit in boundaries.limits]
    crowded = min(places[1] - places[0], places[2] - places[1]) < _LEAST_GAP_BETWEEN_LABELS
    sides = [_LEFT, *places, _RIGHT]
    return Plot(
        bars=[bar(n, count) for n, count in enumerate(counts) if count],
        boundaries=[
            Mark(f"{x:.1f}", _BASE + (34 if crowded and n == 1 else 18), f"{limit:,}")
            for n, (x, limit) in enumerate(zip(places, boundaries.limits, strict=True))
        ],
        bands=[
            Mark(f"{(left + right) / 2:.1f}", _TOP - 10, band.label if band == "1" else band.value)
            for band, left, right in zip(NUMBERED_BANDS, sides, sides[1:], strict=False)
        ],
        tallest=tallest,
    )
