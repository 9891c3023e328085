"""What a distributor does to one site. Each takes a bound form, whichever door it came by."""

from datetime import datetime

from banding.actions.connections import allocate_new_connection
from banding.actions.sites import correct_details, correct_registrant
from banding.forms.sites import FIGURES, ConnectionForm, DetailsForm, RegistrantForm
from banding.models import Site
from banding.queries.access import KEEPERS, keeps_register
from banding.queries.cases import sites_in_open_cases
from casework.errors import NotYours
from casework.forms.faults import acting_on
from casework.models import User
from schedule32.errors import InputError

_ONLY_KEEPERS = "Only a site’s distributor, or the Secretariat, can change the register."


def require_keeper(user: User, site: Site | None = None) -> None:
    if not (keeps_register(user, site) if site else user.works_for(*KEEPERS)):
        raise NotYours(_ONLY_KEEPERS)


def connect_site(*, user: User, form: ConnectionForm, now: datetime) -> Site:
    require_keeper(user)
    with acting_on(form):
        given = form.cleaned_data
        return allocate_new_connection(
            meter=given["mpan"],
            distributor=form.chosen_distributor,
            connected_date=given["connected_date"],
            tariff=given["tariff"],
            settlement=given["settlement"],
            figures={name: given[name] for name in FIGURES},
            gsp_group=given["gsp_group"],
            note="Allocated as a new connection.",
            now=now,
            **{name: given[name] for name in ("registrant", "llfc", "name", "address", "postcode")},
        )


def change_registrant(*, user: User, site: Site, form: RegistrantForm, now: datetime) -> Site:
    require_keeper(user, site)
    with acting_on(form):
        given = form.cleaned_data
        correct_registrant(
            site=site,
            registrant=given["registrant"],
            from_date=given["from_date"],
            to_date=given["to_date"],
            meter=given["meter"] or None,
            note=f"{user}: {given['reason']}",
            now=now,
        )
    return site


def change_details(
    *, user: User, site: Site, form: DetailsForm, now: datetime | None = None
) -> Site:
    require_keeper(user, site)
    with acting_on(form):
        moves = form.cleaned_data["in_scotland"] != site.in_scotland
        if moves and not user.is_staff and site.pk in sites_in_open_cases(site.distributor):
            raise InputError(
                "Whether the site is in Scotland limits a rebate, so while a case about it is "
                "open only the Secretariat can change that."
            )
        correct_details(site=site, user=user, now=now, **form.cleaned_data)
    return site
