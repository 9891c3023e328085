"""Where a site lies among the four bands, as coordinates for an SVG."""

from dataclasses import dataclass
from fractions import Fraction

from schedule32.bands import NUMBERED_BANDS, Boundaries, Figure, band_of, quantity

_BAND_WIDTH = 90
_WIDTH = _BAND_WIDTH * len(NUMBERED_BANDS)
_MARKER_MARGIN = 7


@dataclass(frozen=True)
class _Label:
    x: int
    text: str


@dataclass(frozen=True)
class _Area:
    x: int
    label: _Label
    is_lit: bool


@dataclass(frozen=True)
class _Marker:
    x: int
    text: str

    @property
    def anchor(self) -> str:
        if self.x < _BAND_WIDTH:
            return "start"
        return "end" if self.x > _WIDTH - _BAND_WIDTH else "middle"


@dataclass(frozen=True)
class BandChart:
    areas: list[_Area]
    limits: list[_Label]
    now: _Marker
    before: _Marker | None
    description: str
    width: int = _WIDTH
    band_width: int = _BAND_WIDTH


def band_chart(boundaries: Boundaries, *, now: Figure, before: Figure | None) -> BandChart:
    """The bands are drawn equally wide, since band 4 has no end and band 1 can be a sliver."""
    placed, unit = band_of(now, boundaries), boundaries.group.unit
    lefts = range(0, _WIDTH, _BAND_WIDTH)

    def marker(name: str, figure: Figure) -> _Marker:
        return _Marker(_position(figure, boundaries), f"{name} {quantity(figure, unit)}")

    return BandChart(
        areas=[
            _Area(x, _Label(x + _BAND_WIDTH // 2, band.label), band is placed.band)
            for x, band in zip(lefts, NUMBERED_BANDS, strict=True)
        ],
        limits=[
            _Label(x, f"{limit:,}") for x, limit in zip(lefts[1:], boundaries.limits, strict=True)
        ],
        now=marker("Now", now),
        before=None if before is None else marker("Banded on", before),
        description=str(placed.working),
    )


def _position(figure: Figure, boundaries: Boundaries) -> int:
    band = band_of(figure, boundaries).band
    above, up_to = boundaries.range_of(band)
    lower = above or 0
    span = (2 * lower if up_to is None else up_to) - lower
    share = min((Fraction(figure) - lower) / (span or 1), Fraction(1))
    inside = _MARKER_MARGIN + share * (_BAND_WIDTH - 2 * _MARKER_MARGIN)
    return NUMBERED_BANDS.index(band) * _BAND_WIDTH + round(inside)
