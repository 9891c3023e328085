"""Invented sites whose sizes are spread as real ones are."""

from statistics import NormalDist

from banding.published import published_boundaries
from schedule32.mpan import with_check_digit
from schedule32.percentiles import PERCENTILES
from schedule32.terms import Group

_NORMAL = NormalDist()


def sites_for(code: str, period: int, *, each: int, growth: float = 1) -> list[dict[str, object]]:
    """Rows of a sites file: `each` a group, on a log-normal curve through a period's boundaries.

    With no growth, and one more than a multiple of 20, the boundaries come out exactly.
    """
    rows: list[dict[str, object]] = []
    for number, (group, boundaries) in enumerate(published_boundaries(period).items()):
        column = "eac_kwh" if group is Group.LV_NO_MIC else "mic_kva"
        for place in range(each):
            size = _size_at(place / (each - 1), boundaries.limits) * growth
            mpan = with_check_digit(f"{code}77{number}{place:07}")
            rows.append({"mpan": mpan, "group": group.value, column: round(size)})
    return rows


def _size_at(share: float, limits: tuple[int, int, int]) -> float:
    low, middle, high = (_NORMAL.inv_cdf(percent / 100) for percent in PERCENTILES)
    score = _NORMAL.inv_cdf(min(max(share, 0.005), 0.995))
    other, size = (low, limits[0]) if score < middle else (high, limits[2])
    return limits[1] * (size / limits[1]) ** ((score - middle) / (other - middle))
