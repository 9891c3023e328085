"""What someone says that a site was billed, before it goes on the register."""

from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, Self

from banding.models import Site
from banding.queries import billed_history
from banding.spans import Finding
from schedule32.bands import PriceControlPeriod
from schedule32.terms import Band, Tariff
from schedule32.working import long_date
from schedule32.working_days import ONE_DAY


@dataclass(frozen=True, kw_only=True)
class StatedBill:
    since: date
    tariff: str
    billed_band: str
    gsp_group: str
    registrant_id: int | None
    earlier_band: str | None = None
    """Before the price control period in which it was stated, or before the register begins."""
    in_scotland: bool | None = None
    stated_date: date

    def as_json(self) -> dict[str, Any]:
        dates = {"since": self.since.isoformat(), "stated_date": self.stated_date.isoformat()}
        return asdict(self) | dates

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        dates = {name: date.fromisoformat(stored[name]) for name in ("since", "stated_date")}
        fields: dict[str, Any] = stored | dates
        return cls(**fields)

    def findings(self, site: Site | None) -> list[Finding]:
        """List the bands billed. Whatever the register holds of the site overrides them."""
        held = billed_history(site) if site else []
        band = self.earlier_band if held else self.billed_band or self.earlier_band
        if not band:
            return []
        tariff = held[0].tariff if held else Tariff(self.tariff)
        began = PriceControlPeriod.containing(self.stated_date).start_date
        billed = [Finding(from_date=max(self.since, began), band=Band(band), tariff=tariff)]
        if self.since < began:
            before = Band(self.earlier_band or band)
            billed.append(
                Finding(from_date=self.since, to_date=began - ONE_DAY, band=before, tariff=tariff)
            )
        return billed

    def in_words(self, site: Site | None) -> str:
        """Describe the days that the register lacks."""
        held = billed_history(site) if site else []
        known_from = held[0].from_date if held else date.max
        return ", then ".join(
            f"{each.tariff.label}, {each.band.label} from {long_date(each.from_date)}"
            for each in reversed(self.findings(site))
            if each.tariff and each.band and each.from_date < known_from
        )
