"""Applications, certificates, returns to Final Demand and cases of 2021, in every state."""

from typing import Any

from casework.actions import perform
from reband.demo.cast import Demo
from reclassification.models import (
    Application,
    FinalDemandReturn,
    Reclassification,
    TransitionalCase,
)

_SMALLER = (
    "We closed two of our three production lines in the spring, and the distributor has agreed a "
    "lower capacity."
)
_MIXED_USE = "The import meter also supplies offices on the site, which is Final Demand."


def load(demo: Demo) -> None:
    _applications(demo)
    _reclassifications(demo)
    _returns(demo)
    _transitional_cases(demo)


def _applications(demo: Demo) -> None:
    demo.act(_applied(demo, "Cracker Works", 62), "approve", "distributor", demo.ago(30))

    grown = demo.site("Example Data Hall", band="2", figure=800)
    answers = {"ground": "capacity", "new_figure": 2500, "case": "A second hall has opened."}
    started = demo.open(
        Application, "apply", "distributor", demo.ago(28), mpan=grown.lead_meter, **answers
    )
    demo.act(started, "approve", "distributor", demo.ago(24))

    same_band = _applied(demo, "Seed Store", 40, band="1", figure=450, new_figure=200)
    demo.act(same_band, "approve", "distributor", demo.ago(20))

    reason = "The capacity has fallen by exactly half, and the rules need more than half."
    refused = _applied(demo, "Sugar Store", 35, new_figure=1200)
    demo.act(refused, "refuse", "distributor", demo.ago(8), reason=reason)

    disputed = _applied(demo, "Soup Works", 50)
    reason = "We do not think that closing production lines is a change of use."
    demo.act(disputed, "refuse", "distributor", demo.ago(10), reason=reason)
    demo.act(disputed, "raise_dispute", "customer", demo.ago(1))

    withdrawn = _applied(demo, "Cereal Plant", 25)
    demo.act(withdrawn, "withdraw", "customer", demo.ago(15), reason="The lines are reopening.")

    lacking = _applied(demo, "Sauce Kitchen", 18)
    wanted = "The director's letter is not signed. Please send a signed copy."
    demo.act(lacking, "request_information", "distributor", demo.ago(12), information=wanted)

    _applied(demo, "Bread Line", 9)
    _applied(
        demo,
        "Farm Shop",
        70,
        tariff="lv-aggregated",
        figure=40000,
        ground="consumption",
        new_figure=12000,
        case="The shop no longer bakes on the premises.",
        connection_agreement=None,
        consumption_history=demo.file("Consumption history"),
    )
    moved: dict[str, Any] = {
        "ground": "voltage",
        "new_tariff": "lv",
        "new_figure": 200,
        "directors_letter": None,
    }
    _applied(demo, "Spice Store", 4, band="2", figure=600, **moved)


def _applied(
    demo: Demo,
    name: str,
    days_ago: int,
    *,
    tariff: str = "hv",
    band: str = "4",
    figure: int = 2400,
    **changes: Any,
) -> Application:
    answers = {
        "mpan": demo.site(f"Example {name}", tariff=tariff, band=band, figure=figure).lead_meter,
        "ground": "capacity",
        "new_figure": 1100,
        "case": _SMALLER,
        "connection_agreement": demo.file("Connection Agreement"),
        "directors_letter": demo.file("Letter from a director"),
    }
    return demo.open(Application, "apply", "customer", demo.ago(days_ago), **answers | changes)


def _reclassifications(demo: Demo) -> None:
    _reclassified(demo, "Battery Park", 60)
    demo.act(_certified(demo, "Solar Field", 14), "accept", "distributor", demo.ago(5))
    _certified(demo, "Grid Stabiliser", 6, facility="eligible-services", export_meters=None)
    _certified(demo, "Wind Cluster", 3, facility="generation", is_notification=False)

    site = demo.site("Example Flywheel Yard", figure=1500)
    answers = {"facility": "storage", "description": "The site is now only a flywheel store."}
    demo.open(Reclassification, "notify", "customer", demo.ago(2), mpan=site.lead_meter, **answers)

    rejected = _certified(demo, "Biogas Plant", 30, facility="generation")
    demo.act(rejected, "reject", "distributor", demo.ago(16), reason=_MIXED_USE)

    disputed = _certified(demo, "Hydro Weir", 32, facility="generation")
    demo.act(disputed, "reject", "distributor", demo.ago(17), reason=_MIXED_USE)
    case = "The offices have had their own meter since last year."
    demo.act(disputed, "raise_dispute", "customer", demo.ago(1), case=case)

    withdrawn = _certified(demo, "Standby Store", 26)
    demo.act(withdrawn, "withdraw", "supplier", demo.ago(21), reason="It names the wrong site.")


def _certified(demo: Demo, name: str, days_ago: int, **changes: Any) -> Reclassification:
    site = demo.site(f"Example {name}", figure=1500)
    answers = {
        "mpan": site.lead_meter,
        "facility": "storage",
        "is_notification": True,
        "export_meters": demo.mpan(),
        "declaration": True,
        "signatory": "Sunil Mockup",
        "signatory_position": "Head of settlement",
        "certificate": demo.file("Certificate"),
    }
    at = demo.ago(days_ago)
    return demo.open(Reclassification, "certify", "supplier", at, **answers | changes)


def _reclassified(demo: Demo, name: str, days_ago: int) -> Reclassification:
    case = _certified(demo, name, days_ago)
    demo.act(case, "accept", "distributor", demo.ago(days_ago - 8))
    told = {"export_registrant": demo.organisation("supplier")}
    demo.act(case, "notify_registrants", "distributor", demo.ago(days_ago - 10), **told)
    return case


def _returns(demo: Demo) -> None:
    def reported(mpan: str, days_ago: int) -> FinalDemandReturn:
        answers = {
            "mpan": mpan,
            "stopped_on": demo.ago(days_ago + 5).date(),
            "reason": "Vehicle chargers have been connected behind the import meter.",
        }
        return demo.open(FinalDemandReturn, "report", "customer", demo.ago(days_ago), **answers)

    returned = reported(_reclassified(demo, "Battery Barn", 130).meter, 20)
    demo.act(returned, "allocate", "distributor", demo.ago(13), monthly_figures=[1500] * 24)
    dismissed = reported(demo.site("Example Turbine Hill", band="none").lead_meter, 22)
    reason = "The chargers have their own connection."
    demo.act(dismissed, "dismiss", "distributor", demo.ago(19), reason=reason)
    reported(demo.site("Example Peaking Plant", band="none").lead_meter, 3)


def _transitional_cases(demo: Demo) -> None:
    def recorded(name: str, steps: int, *, band: str = "3") -> TransitionalCase:
        mpan, at = demo.site(f"Example {name}", band=band).lead_meter, demo.ago(7)
        case = demo.open(
            TransitionalCase, "determine", "distributor", at, mpan=mpan, tariff="hv", band="3"
        )
        if steps > 0:
            notice = {"told_on": "2021-08-24", "import_registrant": demo.organisation("supplier")}
            demo.act(case, "notify_registrants", "distributor", at, **notice)
        if steps > 1:
            challenge = {
                "sent_by": demo.organisation("customer").name,
                "received_on": "2021-09-20",
                "received_via": "post",
                "band_sought": "2",
                "case": "The agreed capacity was 900 kVA throughout.",
            }
            user = demo.people["distributor"]
            perform(case, "challenge", user=user, now=at, data=challenge, recording=True)
        return case

    recorded("Landfill Engine", 0)
    recorded("Diesel Farm", 1)
    recorded("Mill Race", 2)
    agreed = recorded("Gas Engine", 2, band="2")
    demo.act(
        agreed, "record_agreement", "distributor", demo.ago(6), band="2", agreed_on="2021-10-18"
    )
    demo.act(recorded("Steam Turbine", 2), "let_stand", "distributor", demo.ago(6))
