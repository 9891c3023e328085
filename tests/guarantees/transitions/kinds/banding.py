"""Loads of the register, and the review of the bands (3, 4)."""

from django.db.models import F

from banding.jobs.runner import work_on
from banding.models import Job, Load, Return, Review
from tests.guarantees.transitions.table import (
    DISTRIBUTORS,
    ELSEWHERE,
    NEVER,
    REBAND,
    Row,
    Table,
    housekeeping,
)
from tests.support.cases import act, begin
from tests.support.loads import table
from tests.support.sites import new_mpan

LOADERS, REVIEWERS = "distributor secretariat", "banding_agent secretariat"
SUPPLIERS = "supplier other_supplier"


def finish_job(case):
    work_on(Job.objects.get(case=case).pk)


class WithJobs(Table):
    """No job runs until a step says so."""

    def __init__(self, *given):
        super().__init__(*given)
        self.rows = [
            {"mpan": new_mpan(), "group": group, column: size * n}
            for group, column, size in (
                ("lv-no-mic", "eac_kwh", 2000),
                ("lv-mic", "mic_kva", 50),
                ("hv", "mic_kva", 500),
                ("ehv", "mic_kva", 5000),
            )
            for n in (1, 2)
        ]

    def job(self, case):
        finish_job(case)

    def stop(self, case):
        Job.objects.filter(case=case).update(attempts=F("attempts") + 10)
        finish_job(case)


class Loads(WithJobs):
    model, path = Load, "loads"
    OPEN, CLOSED = "checking previewed loading", "loaded stopped discarded"
    OPENINGS = {"upload": f"{DISTRIBUTORS} secretariat", "reallocate": NEVER}
    MOVES = (
        Row("record_preview", REBAND, "checking", "previewed"),
        Row("confirm", LOADERS, "previewed", "loading"),
        Row("record_load", REBAND, "loading", "loaded"),
        Row("stop", REBAND, "checking loading", "stopped"),
        Row("check_again", LOADERS, "previewed stopped", "checking"),
        Row("discard", LOADERS, "previewed", "discarded"),
        *housekeeping(OPEN, CLOSED),
    )
    KNOWN_TO = {"distributor": f"{OPEN} {CLOSED}"}
    UNKNOWN_TO = {"distributor": "+many_networks"}
    AWAITED = {
        "previewed": {"distributor": "confirm"},
        "previewed+many_networks": {"secretariat": "confirm"},
    }
    WAYS = {
        "checking": "files",
        "previewed": "checking job",
        "previewed+many_networks": "secretariats_files job",
        "loading": "previewed confirm",
        "loaded": "loading job",
        "stopped": "checking stop",
        "discarded": "previewed discard",
    }
    record_preview = record_load = WithJobs.job

    def files(self, role="distributor"):
        return begin(Load, "upload", self.cast.users[role], sites=table(*self.rows), period=2026)

    def secretariats_files(self):
        return self.files("secretariat")


class InAReview(WithJobs):
    """Only the one distributor takes part."""

    def start(self):
        invited = {"period": 2031, "distributors": ["22"]}
        self.review = begin(Review, "start", self.people.banding_agent, **invited)
        self.part = Return.objects.get(review=self.review)

    def send_data(self, case):
        act(self.part, "provide_data", self.people.distributor, sites=table(*self.rows))

    def accept_data(self, case):
        finish_job(self.part)

    def find_boundaries(self, case):
        act(self.review, "determine", self.people.banding_agent, reason="The rest are late.")
        finish_job(self.review)

    def record_allocation(self, case):
        act(self.part, "reallocate", self.people.distributor, sites=table(*self.rows))
        load = Load.objects.filter(source=self.part).latest("pk")
        finish_job(load)
        finish_job(act(load, "confirm", self.people.distributor))


class Reviews(InAReview):
    model, path = Review, "reviews"
    OPEN, CLOSED = "collecting determining determined published", "completed cancelled"
    OPENINGS = {"start": REVIEWERS}
    MOVES = (
        Row("add_distributor", REVIEWERS, OPEN),
        Row("determine", REVIEWERS, "collecting+data determined", "determining", "+checking"),
        Row("record_boundaries", REBAND, "determining", "determined"),
        Row("stop", REBAND, "determining", "collecting"),
        Row("publish", REVIEWERS, "determined", "published", unless="+checking +stale"),
        Row("complete", REBAND, "published", "completed"),
        Row("cancel", REVIEWERS, "collecting determined", "cancelled", unless="+checking"),
        *housekeeping(OPEN, CLOSED),
    )
    KNOWN_TO = {
        "banding_agent distributor": f"{OPEN} {CLOSED}",
        SUPPLIERS: "published completed",
    }
    AWAITED = {
        # The Banding Agent's time to set the boundaries runs from the start.
        **{
            scene: {"banding_agent": ELSEWHERE}
            for scene in ("collecting", "determining", "determined+checking")
        },
        "collecting+data": {"banding_agent": "determine"},
        "determined": {"banding_agent": "publish"},
        "determined+stale": {"banding_agent": "determine"},
    }
    WAYS = {
        "collecting": "new_review",
        "collecting+data": "collecting send_data accept_data",
        "determining": "collecting+data determine",
        "determined": "determining job",
        "determined+checking": "determined send_data",
        "determined+stale": "determined+checking accept_data",
        "published": "determined publish",
        "completed": "published complete",
        "cancelled": "collecting cancel",
    }
    BODIES = {"add_distributor": {"distributor": "12"}}
    record_boundaries = WithJobs.job

    def new_review(self):
        self.start()
        return self.review

    def complete(self, review):
        self.record_allocation(review)
        finish_job(act(self.part, "issue_lists", self.people.distributor))


class Returns(InAReview):
    model, path = Return, "review-returns"
    UNPUBLISHED, PUBLISHED = "awaiting_data provided", "awaiting_allocation allocated issued"
    OPEN = f"{UNPUBLISHED} checking awaiting_allocation allocated issuing"
    CLOSED = "issued no_sites cancelled"
    OPENINGS = {"request_data": NEVER}
    MOVES = (
        Row("provide_data", "distributor", UNPUBLISHED, "checking"),
        Row("accept_data", REBAND, "checking", "provided"),
        Row("stop", REBAND, "checking", "awaiting_data"),
        Row("stop", REBAND, "issuing", "allocated"),
        Row("declare_no_sites", "distributor", "awaiting_data", "no_sites"),
        Row("reopen", LOADERS, "no_sites", "awaiting_data", unless="+review_cancelled"),
        Row("receive_boundaries", REBAND, UNPUBLISHED, "awaiting_allocation"),
        Row("reallocate", LOADERS, PUBLISHED),
        Row("record_allocation", REBAND, PUBLISHED, "allocated"),
        Row("issue_lists", LOADERS, "allocated issued", "issuing"),
        Row("record_lists", REBAND, "issuing", "issued"),
        Row("cancel", REBAND, UNPUBLISHED, "cancelled"),
        *housekeeping(OPEN, CLOSED),
    )
    RECORDS = {"secretariat": "provide_data declare_no_sites"}
    KNOWN_TO = {"banding_agent distributor": f"{OPEN} {CLOSED}", SUPPLIERS: "issued"}
    AWAITED = {
        "awaiting_data": {"distributor": "provide_data"},
        "awaiting_allocation": {"distributor": "reallocate"},
        "allocated": {"distributor": "issue_lists"},
    }
    WAYS = {
        "awaiting_data": "new_return",
        "checking": "awaiting_data provide_data",
        "provided": "checking job",
        "awaiting_allocation": "provided receive_boundaries",
        "allocated": "awaiting_allocation record_allocation",
        "issuing": "allocated issue_lists",
        "issued": "issuing job",
        "no_sites": "awaiting_data declare_no_sites",
        "no_sites+review_cancelled": "no_sites cancel",
        "cancelled": "awaiting_data cancel",
    }
    BODIES = {"provide_data": {"sites": lambda self: table(*self.rows)}}
    record_lists = WithJobs.job

    def new_return(self):
        self.start()
        return self.part

    def receive_boundaries(self, case):
        if case.state == "awaiting_data":  # The boundaries rest on another network's sites.
            other = self.people.other_distributor
            act(self.review, "add_distributor", self.people.banding_agent, distributor="18")
            theirs = Return.objects.get(review=self.review, distributor=other.organisation)
            rows = [row | {"mpan": new_mpan("18")} for row in self.rows]
            finish_job(act(theirs, "provide_data", other, sites=table(*rows)))
        self.find_boundaries(case)
        act(self.review, "publish", self.people.banding_agent)

    def cancel(self, case):
        act(self.review, "cancel", self.people.banding_agent, reason="Too soon.")
