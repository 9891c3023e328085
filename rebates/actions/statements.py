"""Opening a statement, and keeping it true to the charges and the register."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db.models import Q, QuerySet

from banding.actions import lock_site
from banding.models import Site
from casework.actions import ALWAYS, Step, action, open_case, opening, perform
from casework.actions.runner import all_or_nothing
from casework.forms import ActionForm
from casework.locks import lock_case_row
from casework.models import Case, Organisation
from casework.roles import CLAIMANTS, Role
from rebates.actions._writing import write_figures
from rebates.models import RegisterCheck, Statement, StatementState
from rebates.queries.figures import (
    Figures,
    behind_the_register,
    newest_in_the_register,
    register_marks,
    revisions,
)
from schedule32.charges import ChargingYear
from schedule32.terms import GspGroup
from schedule32.working import Working, pounds
from schedule32.working_days import london_date

PRINCIPALS = (*CLAIMANTS, Role.OPERATOR, Role.DISTRIBUTOR)
"""The parties that see all of a statement."""


@dataclass(frozen=True)
class NewStatement:
    figures: Figures
    fields: Mapping[str, Any]
    """Of the `Statement`, besides those that the figures give."""


@dataclass(frozen=True)
class NewFigures:
    figures: Figures | None
    """None if a supplement's difference has gone away."""


@opening(
    Statement, by=[Role.SYSTEM], label="Draw up", done="Statement drawn up", arguments=NewStatement
)
def draw_up(step: Step[Statement, ActionForm, NewStatement]) -> None:
    figures = step.arguments.figures
    statement = Statement(
        state=figures.state,
        from_date=figures.from_date,
        to_date=figures.to_date,
        **step.arguments.fields,
    )
    statement.subject, statement.distributor_name = statement.about, statement.distributor.name
    step.begin(statement)
    assert statement.source is not None
    for party in statement.source.parties.with_details():
        if party.role in (*CLAIMANTS, Role.OPERATOR):
            step.add_party(
                party.organisation,
                Role(party.role),
                has_access=party.has_access,
                appointment=party.appointment,
            )
    step.add_party(statement.distributor, Role.DISTRIBUTOR)
    write_figures(step, figures)
    step.summary = _summary("Drawn up", statement)
    step.notify(*PRINCIPALS)
    if statement.band_change and not statement.original_id:
        step.notify(
            Role.REGISTRANT,
            headline="A site that you supply or supplied has a new band",
            message="The statement shows the band change, and your own lines.",
        )


@action(Statement, by=[Role.SYSTEM], label="Price again", done="Priced again", arguments=NewFigures)
def reprice(step: Step[Statement, ActionForm, NewFigures]) -> None:
    statement, figures = step.case, step.arguments.figures
    before = statement.total_gbp
    if figures is None:
        empty = Figures(
            from_date=statement.from_date, to_date=statement.to_date, working=Working("", ())
        )
        write_figures(step, replace(empty, is_charge=statement.is_charge))
        step.target, step.summary = StatementState.CANCELLED, "The difference has gone away"
        step.notify(*PRINCIPALS, headline=step.summary)
        return
    write_figures(step, figures)
    step.target = figures.state
    step.summary = _summary("Priced" if before is None else "Priced again", statement)
    if statement.total_gbp != before:
        step.notify(*PRINCIPALS, headline="Now priced" if before is None else "The sum has changed")


@action(
    Statement,
    by=[Role.SYSTEM],
    label="Remove the agent",
    done="The agent's authority was withdrawn",
    states=ALWAYS,
)
def remove_agent(step: Step[Statement]) -> None:
    for party in [each for each in step.case.party_list if each.role == Role.AGENT]:
        step.add_party(party.organisation, Role.AGENT, has_access=False)


def shut_out_agents(*, source: Case, now: datetime) -> None:
    """An agent sees a statement only through the case that led to it."""
    statements = Statement.objects.filter(Q(source=source) | Q(original__source=source))
    for statement in statements.order_by("pk"):
        perform(statement, "remove_agent", user=None, now=now)


def _summary(done: str, statement: Statement) -> str:
    total = statement.total_gbp
    return (
        f"Waiting for charges. {statement.waiting_for}"
        if total is None
        else f"{done}: {pounds(total)}"
    )


def bring_up_to_date(*, site: Site, now: datetime) -> list[Statement]:
    """Price the site's drafts again, and supplement what is issued. Returns those that changed."""
    with all_or_nothing():
        lock_site(site)
        site = Site.objects.select_related("distributor").get(pk=site.pk)
        # Nobody may issue one of them between our reading it and our writing it.
        for pk in site.statements.order_by("pk").values_list("pk", flat=True):
            lock_case_row(pk)
        marks, changed = register_marks(site), []
        for revision in revisions(site):
            if revision.draft:
                figures = NewFigures(revision.figures)
                step = perform(revision.draft, "reprice", user=None, now=now, arguments=figures)
            else:
                assert revision.figures is not None
                new = NewStatement(revision.figures, _fields_of_a_supplement(revision.original))
                step = open_case(Statement, "draw_up", user=None, now=now, arguments=new)
            changed.append(step.case)
        site.statements.filter(original=None).update(**marks)
    return changed


def _fields_of_a_supplement(original: Statement) -> dict[str, object]:
    copied = ("distributor", "site", "about", "route", "terms", "band_change", "billed_from_date")
    return {name: getattr(original, name) for name in copied} | {
        "source": original,
        "original": original,
        "title": "Supplementary statement",
    }


def reprice_for_new_charges(
    *, distributor: Organisation, gsp_group: GspGroup, year: ChargingYear, now: datetime
) -> list[Statement]:
    """Returns the statements that were priced, changed or opened."""
    touched = Statement.objects.filter(
        distributor=distributor, site__gsp_group=gsp_group, to_date__gte=year.first_date
    )
    return [each for site in _sites_of(touched) for each in bring_up_to_date(site=site, now=now)]


def follow_the_register(*, now: datetime) -> None:
    """Look at statements only when the register has a new row, and on each day's first sweep.

    That one finds what adds no newest row: a site's country, a slow load that committed out of
    turn, and charges that came with an upgrade.
    """
    today, last = london_date(now), RegisterCheck.objects.first()
    newest = newest_in_the_register()
    is_first_today = last is None or last.checked_date != today
    if not is_first_today and all(getattr(last, name) == pk for name, pk in newest.items()):
        return
    sites = list(_sites_of(behind_the_register()))
    if is_first_today:
        sites += _sites_of(Statement.objects.filter(state=StatementState.WAITING))
    failures = []
    for site in dict.fromkeys(sites):
        try:
            bring_up_to_date(site=site, now=now)
        except Exception as failure:  # One site must not keep the others waiting.
            failures.append(failure)
    if failures:
        raise ExceptionGroup("Some statements could not be priced again.", failures)
    RegisterCheck.objects.update_or_create(pk=1, defaults={"checked_date": today, **newest})


def _sites_of(statements: QuerySet[Statement]) -> QuerySet[Site]:
    return Site.objects.filter(pk__in=statements.values("site")).order_by("pk")
