"""Filling an empty database with the demo, and never any other."""

from collections.abc import Callable
from datetime import datetime, timedelta
from importlib import import_module
from typing import Any

from django.db import transaction

from banding.models import Site
from banding.queries import billed_on
from casework.accounts.actions import appoint_agent
from casework.accounts.tokens import issue_token
from casework.models import Case, User
from casework.timers.sweep import run_timers
from reband.demo import MODULES
from reband.demo.cast import Demo
from reband.demo.personas import existing_people
from schedule32.errors import InputError

_TOKEN_LIFETIME = timedelta(days=730)
_FREE = "Spare"
# Each figure is in the same band on the boundaries of both price control periods.
_FREE_SITES = (
    ("Bakery", "hv", "3", 1500),
    ("Cold Store", "hv", "3", 1400),
    ("Cannery", "hv", "4", 2400),
    ("Dairy", "hv", "2", 800),
    ("Packhouse", "lv", "4", 300),
    ("Depot", "lv", "3", 200),
    ("Brewery", "hv", "3", 1700),
    ("Mill", "hv", "3", 1250),
)


def refuse_real_data() -> None:
    holds_data = any(model.objects.exists() for model in (User, Case, Site))
    if holds_data and "secretariat" not in existing_people():
        raise InputError(
            "This database holds real data, and anyone can sign in to the demo. Point "
            "REBAND_DATA_DIR at an empty folder, and leave DATABASE_URL unset."
        )


@transaction.atomic
def load_demo(
    now: datetime, progress: Callable[[str], None] = lambda stage: None
) -> dict[str, Any]:
    """Load what is missing. Tokens are stored hashed, so each call issues new ones."""
    refuse_real_data()
    demo = Demo(now)
    if not demo.people:
        load_cases(demo, progress)
    people = {
        name: {
            "email": person.email,
            "token": issue_token(user=person, now=now, name="Demo", lifetime=_TOKEN_LIFETIME),
        }
        for name, person in demo.people.items()
    }
    return {"people": people, "free_sites": [_describe(site, demo) for site in _free_sites(demo)]}


def load_cases(demo: Demo, progress: Callable[[str], None] = lambda stage: None) -> None:
    demo.make_personas()
    appoint_agent(
        actor=demo.people["customer"],
        customer=demo.organisation("customer"),
        agent=demo.organisation("agent"),
        now=demo.ago(300),
    )
    for number, name in enumerate(MODULES, 1):
        progress(f"Making cases, {number} of {len(MODULES)}: {name.replace('_', ' ')}")
        import_module(f"reband.demo.{name}").load(demo)
    run_timers(demo.now)


def _free_sites(demo: Demo) -> list[Site]:
    """One that has been used in a case is replaced."""
    sites = []
    for name, tariff, band, figure in _FREE_SITES:
        title = f"{_FREE} Example {name}"
        site = demo.organisation("customer").sites.filter(name=title).order_by("pk").last()
        if site is None or Case.objects.filter(subject__contains=site.lead_meter).exists():
            site = demo.site(title, tariff=tariff, band=band, figure=figure)
        sites.append(site)
    return sites


def _describe(site: Site, demo: Demo) -> dict[str, Any]:
    billed = billed_on(site, demo.today)
    assert billed is not None
    return {
        "mpan": site.lead_meter,
        "gsp_group": site.gsp_group,
        "tariff": billed.tariff,
        "band": int(billed.band),
    }
