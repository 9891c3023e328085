"""What each part of the demo builds with."""

from datetime import date, datetime, time
from decimal import Decimal
from functools import cache
from typing import Any

from django.core.files.base import ContentFile

from banding import actions as register
from banding.models import Meter, Origin, Site
from banding.spans import Finding
from casework.actions import open_case, perform
from casework.kinds import C
from casework.models import Case, Organisation, User
from casework.pdf import render_pdf
from casework.timers.deadlines import count
from reband.demo.personas import PERSONAS, email_of, existing_people
from schedule32.backdating import BANDED_CHARGES_BEGAN
from schedule32.mpan import with_check_digit
from schedule32.terms import Band, Tariff
from schedule32.working_days import LONDON, london_date


class Demo:
    def __init__(self, now: datetime) -> None:
        self.now, self.today = now, london_date(now)
        self.people = existing_people()
        self._serial = 0

    def make_personas(self) -> None:
        register.ensure_distributors()
        for name, persona in PERSONAS.items():
            organisation = None
            if persona.kind:
                named: dict[str, Any] = (
                    {"name": persona.organisation} if persona.organisation else {}
                )
                organisation, _ = Organisation.objects.get_or_create(
                    kind=persona.kind, code=persona.code, **named
                )
            self.people[name] = User.objects.create_user(
                email_of(name),
                name=persona.name,
                organisation=organisation,
                manages_people=organisation is not None,
            )

    def organisation(self, persona: str) -> Organisation:
        organisation = self.people[persona].organisation
        assert organisation is not None
        return organisation

    def ago(self, working_days: int, hour: int = 10) -> datetime:
        """Negative for the future. Today's instants are never later than now."""
        instant = self.day_at(working_days, hour)
        return min(instant, self.now) if working_days >= 0 else instant

    def day_at(self, working_days_ago: int, hour: int = 10) -> datetime:
        day = count(self.today, -working_days_ago).due_date
        return datetime.combine(day, time(hour), LONDON)

    def mpan(self, distributor: str = "distributor") -> str:
        """One that is not on the register."""
        while True:
            self._serial += 1
            mpan = with_check_digit(f"{self.organisation(distributor).code}9990{self._serial:06}")
            if not Meter.objects.filter(pk=mpan).exists():
                return mpan

    def site(
        self,
        name: str,
        *,
        tariff: str = "hv",
        band: str = "3",
        figure: int | None = None,
        customer: str = "customer",
        distributor: str = "distributor",
        since: date = BANDED_CHARGES_BEGAN,
        **details: Any,
    ) -> Site:
        """A site that has been in one band, with `supplier` as its Registrant."""
        finding = Finding(
            from_date=since,
            tariff=Tariff(tariff),
            band=Band(band),
            figure=None if figure is None else Decimal(figure),
            months=None if figure is None else 24,
        )
        details.setdefault("postcode", "ZZ1 1ZZ")
        site = register.create_site(
            meter=self.mpan(distributor),
            billed=[finding],
            registrant=self.organisation("supplier"),
            name=name,
            address="1 Imaginary Road, Nowhere",
            paragraph="4.1(a)" if Tariff(tariff).group.uses_capacity else "4.2(a)(i)",
            origin=Origin.DISTRIBUTOR,
            now=self.now,
            **details,
        )
        register.link_customer(site=site, customer=self.organisation(customer))
        return site

    def file(self, title: str) -> "ContentFile[bytes]":
        return ContentFile(_invented_pdf(title), name=f"{title.lower().replace(' ', '-')}.pdf")

    def open(self, model: type[C], name: str, persona: str, at: datetime, /, **data: Any) -> C:
        return open_case(model, name, user=self.people[persona], now=at, data=data).case

    def act(self, case: Case, name: str, persona: str | None, at: datetime, /, **data: Any) -> Any:
        """With no persona, a timer acts."""
        user = self.people[persona] if persona else None
        return perform(case, name, user=user, now=at, data=data).case


@cache
def _invented_pdf(title: str) -> bytes:
    return render_pdf("pdf/demo_evidence.typ", {"title": title})
