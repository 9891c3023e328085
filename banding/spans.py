"""What a caller asks the register to record about a site's band."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from schedule32 import spans
from schedule32.errors import InputError
from schedule32.terms import Band, Tariff


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What holds from a date: to `to_date`, or from then on.

    With no `band`, the figure is banded on each period's own boundaries. With no `tariff`, the
    site keeps the one that it had. `Band.NONE` means a Non-Final Demand Site.
    """

    from_date: date
    to_date: date | None = None
    band: Band | None = None
    tariff: Tariff | None = None
    figure: Decimal | None = None
    months: int | None = None

    def __post_init__(self) -> None:
        if self.band is None and self.figure is None:
            raise InputError("Give the band, or the capacity or consumption that decides it.")
        if self.to_date is not None and self.to_date < self.from_date:
            raise InputError("The period ends before it starts.")


# Names from 0.1.0.
Span = spans.Span
clipped = spans.clipped
overlaid = spans.overlaid
