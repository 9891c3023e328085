"""Importing a distributor's charges. Nothing is priced from an issue until it is accepted."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from django.core.files import File

from casework.actions import Step, action, open_case, opening, perform
from casework.actions.runner import all_or_nothing
from casework.documents import sha256_of
from casework.errors import InvalidInput, Refusal
from casework.locks import lock_organisation
from casework.models import Organisation
from casework.roles import Role
from rebates.actions.statements import reprice_for_new_charges
from rebates.forms.charges import AcceptForm, IssueForm, ResidualsForm, WorkbookForm
from rebates.models.charges import BandCharge, ChargeImport, ChargeIssue, Llfc
from rebates.queries.differences import differences_from_use, doubts_about
from rebates.queries.issues import already_in_use, schedule_of, versions_of
from rebates.workbooks import Schedule
from schedule32.errors import InputError
from schedule32.terms import Tariff

_KEEPERS = [Role.DISTRIBUTOR, Role.SECRETARIAT]


@opening(
    ChargeImport,
    by=[*_KEEPERS, Role.SYSTEM],
    label="Upload a workbook",
    done="Workbook read",
    form=WorkbookForm,
    style="primary",
)
def upload(step: Step[ChargeImport, IssueForm]) -> None:
    """You will see how it differs from the charges in use. Nothing changes until you accept it."""
    _begin(step, "Charges")


@opening(
    ChargeImport,
    by=_KEEPERS,
    label="Type in EHV residuals",
    done="EHV residuals typed in",
    form=ResidualsForm,
)
def type_residuals(step: Step[ChargeImport, IssueForm]) -> None:
    """Some workbooks leave out the residual charge for extra-high voltage (EHV) sites, and a
    rebate for such a site waits until it is known. Nothing changes until you accept the figures."""
    _begin(step, "EHV residuals")


@action(
    ChargeImport,
    by=[*_KEEPERS, Role.SYSTEM],
    label="Accept these charges",
    done="Charges accepted",
    form=AcceptForm,
    style="primary",
)
def accept(step: Step[ChargeImport]) -> None:
    """They are used from now on. Statements that were waiting for them are priced, and an issued
    statement that they alter gets a supplementary one for the difference."""
    issue = step.case.issue
    # One distributor's acceptances take turns, so that each has its own version.
    distributor = lock_organisation(issue.distributor_id)
    schedule = schedule_of(issue)
    changes = differences_from_use(schedule, distributor=distributor)
    step.case.differences = [asdict(change) for change in changes]
    earlier = versions_of(distributor=distributor, gsp_group=schedule.gsp_group, year=issue.year)
    issue.version, issue.accepted_at = earlier.count() + 1, step.now
    issue.save(update_fields=["version", "accepted_at"])
    step.summary = f"Accepted as version {issue.version}"
    step.detail["differences"] = step.case.differences
    step.notify(Role.SECRETARIAT if step.has(Role.DISTRIBUTOR) else Role.DISTRIBUTOR)
    reprice_for_new_charges(
        distributor=distributor, gsp_group=schedule.gsp_group, year=issue.year, now=step.now
    )


@action(ChargeImport, by=_KEEPERS, label="Discard", done="Discarded")
def discard(step: Step[ChargeImport]) -> None:
    """The charges in use stay as they are."""


def import_workbook(
    file: "File[Any]", *, distributor: Organisation, schedule: Schedule, now: datetime
) -> ChargeIssue:
    """Upload and accept in one go, for an operator. Doing so twice makes one version."""
    if in_use := already_in_use(schedule, distributor=distributor, sha256=sha256_of(file)):
        return in_use
    data = {"workbook": file, "distributor": distributor.code, "gsp_group": schedule.gsp_group}
    try:
        with all_or_nothing():
            case = open_case(ChargeImport, "upload", user=None, now=now, data=data).case
            accepted: ChargeImport = perform(case, "accept", user=None, now=now).case
    except InvalidInput as error:
        problems = (str(each) for errors in error.form.errors.values() for each in errors)
        raise InputError(" ".join(problems)) from None
    except Refusal as refusal:
        raise InputError(str(refusal)) from None
    return accepted.issue


def _begin(step: Step[ChargeImport, IssueForm], what: str) -> None:
    form, distributor = step.form, step.data["distributor"]
    issue = _record(form.schedule, distributor=distributor, sha256=form.sha256)
    title = f"{what} of {distributor} for {issue}"
    step.begin(ChargeImport(state=ChargeImport.State.CHECKING, title=title, issue=issue))
    step.add_party(distributor, Role.DISTRIBUTOR)


def _record(schedule: Schedule, *, distributor: Organisation, sha256: str) -> ChargeIssue:
    issue = ChargeIssue.objects.create(
        distributor=distributor,
        gsp_group=schedule.gsp_group,
        start_year=schedule.year.start_year,
        source=schedule.source,
        sha256=sha256,
        publisher=schedule.publisher,
        status=schedule.status,
        boundaries={group: list(map(str, limits)) for group, limits in schedule.boundaries.items()},
        ehv_sites=[
            asdict(site)
            | {"fixed_p_day": None if site.fixed_p_day is None else str(site.fixed_p_day)}
            for site in schedule.ehv_sites
        ],
        warnings=doubts_about(schedule, distributor=distributor),
    )
    BandCharge.objects.bulk_create(
        BandCharge(
            issue=issue,
            tariff=tariff,
            band=band,
            fixed_p_day=rate.fixed_p_day,
            capacity_p_kva_day=rate.capacity_p_kva_day,
            **(asdict(rate.unit_rates) if rate.unit_rates else {}),
        )
        for (_, tariff, band), rate in schedule.rates.items()
    )
    banded = [
        Llfc(issue=issue, code=code, tariff=row.tariff, band=row.band, is_closed=is_closed)
        for row in schedule.tariffs
        for is_closed, codes in ((False, row.open_llfcs), (True, row.closed_llfcs))
        for code in codes
    ]
    site_specific = [
        Llfc(issue=issue, code=code, tariff=Tariff.EHV, band=site.band or "")
        for site in schedule.ehv_sites
        for code in site.llfcs
    ]
    Llfc.objects.bulk_create([*banded, *site_specific])
    return issue
