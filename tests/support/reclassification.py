"""Applications and certificates, made through the real actions.

The figures that tests expect come from the South West's published HV fixed charges for 2026/27, in
pence a day: 298.61, 525.10, 1,016.12 and 1,908.16 for bands 1 to 4, and 124.75 for No Residual.
The HV boundaries are 500, 1,100 and 2,000 kVA.
"""

from datetime import datetime

from django.utils import timezone

from casework.actions import open_case, perform
from rebates.queries.outcomes import statement_of
from reclassification.models import Application, Reclassification
from schedule32.working_days import LONDON
from tests.support.cases import begin, evidence
from tests.support.disputes import site_for
from tests.support.sites import new_mpan


def on(day):
    return datetime.fromisoformat(f"{day}T10:00").replace(tzinfo=LONDON)


def large_site(people, **details):
    return site_for(people, **{"band": "4", "figure": 2400} | details)


def application(mpan, **changes):
    """A value of None leaves its field out."""
    body = {
        "mpan": mpan,
        "ground": "capacity",
        "new_figure": "1100",
        "case": "Two production lines have closed.",
        "connection_agreement": evidence("agreement.txt", b"The agreement."),
        "directors_letter": evidence("letter.txt", b"The letter."),
    }
    return {name: value for name, value in (body | changes).items() if value is not None}


def certificate(mpan, **changes):
    body = {
        "mpan": mpan,
        "facility": "storage",
        "is_notification": True,
        "export_meters": new_mpan(mpan[:2]) if len(mpan) == 13 else mpan,
        "declaration": True,
        "signatory": "Sunil Mockup",
        "signatory_position": "Head of settlement",
    }
    return {name: value for name, value in (body | changes).items() if value is not None}


def apply_for(site, user, **changes):
    return begin(Application, "apply", user, **application(site.lead_meter, **changes))


def certify(site, user, **changes):
    return begin(Reclassification, "certify", user, **certificate(site.lead_meter, **changes))


def record(case, name, user, /, *, sender, day, **data):
    """`case` is a model for an opening."""
    data |= {"sent_by": sender.email, "received_on": day, "received_via": "post"}
    take = open_case if isinstance(case, type) else perform
    return take(case, name, user=user, now=timezone.now(), data=data, recording=True).case


def money(case):
    statement = statement_of(case.reloaded())
    return str(statement.from_date), str(statement.to_date), str(statement.total_gbp)


def applied_by_post(site, people, **changes):
    """The only way that an application can arrive without its documents."""
    came = {"sender": people.customer, "day": timezone.localdate()}
    body = application(site.lead_meter, **changes)
    return record(Application, "apply", people.secretariat, **came, **body)
