from collections.abc import Iterable, Mapping
from datetime import date

from django.db.models import Q

from banding.actions import returns, reviews
from banding.api.cases import ReturnSerializer, ReviewSerializer
from banding.kind.loads import KindWithJobs
from banding.models import Return, ReturnState, Review, ReviewState
from banding.panels.reviews import return_panels, review_panels
from banding.parts import LISTS, REALLOCATION, WORKING
from banding.queries.access import KEEPERS
from casework.access import Viewer
from casework.kinds import C, Stage, register
from casework.menus import InAdmin, InPortal, people_of
from casework.models import REGISTRANT_KINDS, OrganisationKind, User
from casework.panels import Panel
from casework.readers import OVERSEERS_ONLY, all_seen_by, always
from casework.roles import Role

_AGENT, _DISTRIBUTOR = (Role.BANDING_AGENT,), (Role.DISTRIBUTOR,)
_TRADES = {
    Role.BANDING_AGENT: OrganisationKind.BANDING_AGENT,
    Role.REGISTRANT: OrganisationKind.SUPPLIER,
}


class _PartOfAReview(KindWithJobs[C]):
    """The Banding Agent and the Suppliers take part by their trade, without being parties."""

    def people(self, case: C, roles: Iterable[Role], today: date) -> list[User]:
        wanted = list(roles)
        trades = [trade for role, trade in _TRADES.items() if role in wanted]
        by_trade = User.objects.filter(organisation__kind__in=trades, is_active=True)
        return [*super().people(case, wanted, today), *by_trade]


@register
class ReviewKind(_PartOfAReview[Review]):
    model = Review
    slug = "review"
    path = "reviews"
    prefix = "RV"
    name = "band review"
    plural = "band reviews"
    intro = (
        "Before each price control period the Banding Agent sets new boundaries, and distributors "
        "tell Suppliers the new band of every MPAN."
    )
    serializer_class = ReviewSerializer
    overseers = (Role.SECRETARIAT, Role.AUTHORITY, Role.BANDING_AGENT)
    busy = (ReviewState.DETERMINING,)
    tracker = ("Data", "Boundaries", "Supplier lists", "Complete")
    stages = {
        ReviewState.COLLECTING: Stage(
            "Collecting data",
            "Distributors are giving the Banding Agent the size of every site.",
            milestone="Data",
        ),
        ReviewState.DETERMINING: Stage(
            "Finding boundaries",
            "Reband is ranking the sites in each group.",
            milestone="Boundaries",
        ),
        ReviewState.DETERMINED: Stage(
            "Ready to publish",
            "The Banding Agent has the boundaries, and has yet to publish them.",
            _AGENT,
            milestone="Boundaries",
        ),
        ReviewState.PUBLISHED: Stage(
            "Boundaries published",
            "Distributors are re-allocating their sites and issuing lists to Suppliers.",
            milestone="Supplier lists",
        ),
        ReviewState.COMPLETED: Stage(
            "Complete",
            "Every distributor has issued its list. The bands apply from the start of the period.",
            milestone="Complete",
            closed=True,
            tone="good",
        ),
        ReviewState.CANCELLED: Stage(
            "Cancelled", "This review sets no boundaries.", closed=True, tone="quiet"
        ),
    }
    action_list = (
        reviews.start,
        reviews.add_distributor,
        reviews.determine,
        reviews.record_boundaries,
        reviews.stop,
        reviews.publish,
        reviews.complete,
        reviews.cancel,
    )
    who_sees = {
        **all_seen_by(Role.DISTRIBUTOR),
        WORKING: OVERSEERS_ONLY,
        LISTS: {Role.REGISTRANT: always},
    }
    in_portal = InPortal(
        shown_to=people_of(
            *KEEPERS, *REGISTRANT_KINDS, OrganisationKind.BANDING_AGENT, OrganisationKind.AUTHORITY
        ),
        daily_for=people_of(OrganisationKind.BANDING_AGENT),
        position=120,
    )
    in_admin = InAdmin(section="Register", icon="tune", position=30)

    def grants(self, user: User, today: date) -> Mapping[Role, Q]:
        published = Q(state__in=[ReviewState.PUBLISHED, ReviewState.COMPLETED])
        return {Role.REGISTRANT: published} if user.works_for(*REGISTRANT_KINDS) else {}

    def awaits(self, user: User, today: date) -> Q | None:
        is_agent = user.works_for(OrganisationKind.BANDING_AGENT)
        return Q(waiting_on__contains=f" {Role.BANDING_AGENT} ") if is_agent else None

    def panels(self, viewer: Viewer[Review]) -> Iterable[Panel]:
        return review_panels(viewer)


@register
class ReturnKind(_PartOfAReview[Return]):
    model = Return
    slug = "review-return"
    path = "review-returns"
    prefix = "RR"
    name = "review return"
    plural = "review returns"
    intro = "One distributor’s part in a band review: its data, its new bands and its lists."
    serializer_class = ReturnSerializer
    related = ("review", "distributor")
    busy = (ReturnState.CHECKING, ReturnState.ISSUING)
    tracker = ("Data", "Boundaries", "Re-allocation", "Supplier lists")
    stages = {
        ReturnState.AWAITING_DATA: Stage(
            "Awaiting data",
            "The Banding Agent needs the capacity or consumption of every site on the network.",
            _DISTRIBUTOR,
            milestone="Data",
        ),
        ReturnState.CHECKING: Stage(
            "Checking data",
            "Reband is checking every row. You can leave this page.",
            milestone="Data",
        ),
        ReturnState.PROVIDED: Stage(
            "Data provided",
            "The Banding Agent has the data. It can be replaced until boundaries are published.",
            milestone="Boundaries",
        ),
        ReturnState.AWAITING_ALLOCATION: Stage(
            "Awaiting re-allocation",
            "The boundaries are published. The distributor now bands its sites on them.",
            _DISTRIBUTOR,
            milestone="Re-allocation",
        ),
        ReturnState.ALLOCATED: Stage(
            "Sites re-allocated",
            "Each site has its band for the new period. Suppliers have yet to be told.",
            _DISTRIBUTOR,
            milestone="Supplier lists",
        ),
        ReturnState.ISSUING: Stage(
            "Writing lists", "Reband is writing the Supplier lists.", milestone="Supplier lists"
        ),
        ReturnState.ISSUED: Stage(
            "Lists issued",
            "Every Supplier can download the new band of each MPAN on this network.",
            milestone="Supplier lists",
            closed=True,
            tone="good",
        ),
        ReturnState.NO_SITES: Stage(
            "No sites", "The distributor has no sites to band.", closed=True, tone="quiet"
        ),
        ReturnState.CANCELLED: Stage(
            "Cancelled", "The review was cancelled. Nothing is owed.", closed=True, tone="quiet"
        ),
    }
    action_list = (
        returns.request_data,
        returns.provide_data,
        returns.accept_data,
        returns.stop,
        returns.declare_no_sites,
        returns.reopen,
        returns.receive_boundaries,
        returns.reallocate,
        returns.record_allocation,
        returns.issue_lists,
        returns.record_lists,
        returns.cancel,
    )
    who_sees = {
        **all_seen_by(Role.DISTRIBUTOR, Role.BANDING_AGENT),
        REALLOCATION: {Role.DISTRIBUTOR: always},
        LISTS: {(Role.DISTRIBUTOR, Role.BANDING_AGENT, Role.REGISTRANT): always},
    }
    in_admin = InAdmin(section="Register", icon="assignment_return", position=40)

    def grants(self, user: User, today: date) -> Mapping[Role, Q]:
        if user.works_for(OrganisationKind.BANDING_AGENT):
            return {Role.BANDING_AGENT: Q(kind=self.slug)}
        issued = Q(pk__in=Return.objects.exclude(issued_date=None).values("pk"))
        return {Role.REGISTRANT: issued} if user.works_for(*REGISTRANT_KINDS) else {}

    def waiting_on(self, case: Return) -> Iterable[Role]:
        """The list is owed from the start, but cannot be made until there are boundaries."""
        return self.stages[case.state].waiting_on

    def panels(self, viewer: Viewer[Return]) -> Iterable[Panel]:
        return return_panels(viewer)
