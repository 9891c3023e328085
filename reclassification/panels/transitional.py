"""The page of a transitional reclassification."""

from collections.abc import Iterator
from datetime import date

from banding.queries import allocation_on, may_see_site
from casework.access import Viewer
from casework.panels import Fact, Panel
from casework.roles import CLAIMANTS, Role
from reclassification.models import TransitionalCase
from reclassification.panels.shared import working_panel
from schedule32 import transitional
from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.working import long_date


def transitional_panels(viewer: Viewer[TransitionalCase]) -> Iterator[Panel]:
    case, site = viewer.case, viewer.case.site
    if used := case.final_band:
        yield working_panel(f"The band to use: {used.band.label}", used.working)
        held = allocation_on(site, BANDED_CHARGES_BEGAN)
        may_know = viewer.has(Role.DISTRIBUTOR, *CLAIMANTS, *viewer.kind.overseers)
        if may_know and held and held.band is not used.band:
            yield Panel(
                "The register shows another band",
                text=f"It has {held.band.label} from {long_date(BANDED_CHARGES_BEGAN)}. "
                "Paragraph 5 provides no rebate, so a dispute is the way to correct that.",
                is_warning=True,
            )
    may_open = viewer.user is not None and may_see_site(viewer.user, site)
    yield Panel(
        "The reclassification",
        [
            Fact("Site", case.subject, site.get_absolute_url() if may_open else ""),
            Fact("Tariff", case.get_tariff_display()),
            Fact("Became", case.classified.classification.label, hint=str(case.classified.working)),
            Fact("The distributor’s band", case.get_determined_band_display()),
            _dated("Registrants told", case.notified_date, transitional.NOTICE_DUE_DATE),
            _dated("Challenged", case.challenged_date, transitional.CHALLENGE_DUE_DATE),
            Fact("Band sought", case.get_band_sought_display()),
            Fact("Reasons", case.challenge_reasons),
            _dated("Agreed", case.agreed_date, transitional.AGREEMENT_DUE_DATE),
        ],
    )


def _dated(label: str, day: date | None, due_date: date) -> Fact:
    verdict = "Late" if day and day > due_date else "In time"
    return Fact(label, day, hint=f"{verdict}: the last day was {long_date(due_date)}.")
