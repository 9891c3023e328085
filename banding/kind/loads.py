from collections.abc import Iterable
from datetime import date, datetime

from banding.actions import loads
from banding.api.cases import LoadSerializer
from banding.jobs.queue import nudge_lost_jobs
from banding.models import Load, LoadState
from banding.panels.loads import load_panels
from banding.queries.access import KEEPERS
from banding.seals import BANDING_SEALS
from casework.access import Viewer
from casework.actions.checks import openings_for
from casework.kinds import C, CaseKind, Stage, register
from casework.menus import InAdmin, InPortal, nobody, people_of
from casework.models import User
from casework.panels import Panel
from casework.readers import all_seen_by
from casework.roles import Role

_SECONDS_BETWEEN_REFRESHES = 3
_DISTRIBUTOR = (Role.DISTRIBUTOR,)


class KindWithJobs(CaseKind[C]):
    busy: tuple[str, ...]
    """The states in which a case waits for a job."""
    seals = BANDING_SEALS

    def refresh_seconds(self, case: C) -> int:
        return _SECONDS_BETWEEN_REFRESHES if case.state in self.busy else 0

    def sweep(self, now: datetime) -> None:
        nudge_lost_jobs(self.slug, now)


@register
class LoadKind(KindWithJobs[Load]):
    model = Load
    slug = "load"
    path = "loads"
    prefix = "LD"
    name = "register load"
    plural = "register loads"
    intro = "Add sites to the register, or bring them up to date, from CSV or Excel files."
    serializer_class = LoadSerializer
    related = ("distributor", "source")
    busy = (LoadState.CHECKING, LoadState.LOADING)
    tracker = ("Check", "Preview", "Load")
    stages = {
        LoadState.CHECKING: Stage(
            "Checking", "Reband is checking every row. You can leave this page.", milestone="Check"
        ),
        LoadState.PREVIEWED: Stage(
            "Ready to load",
            "The files are sound. Nothing has changed yet: read the preview, then load or discard.",
            _DISTRIBUTOR,
            milestone="Preview",
        ),
        LoadState.LOADING: Stage(
            "Loading",
            "Reband is updating the register. Nobody sees a change until all of them are made.",
            milestone="Load",
        ),
        LoadState.LOADED: Stage(
            "Loaded", "The register is up to date.", milestone="Load", closed=True, tone="good"
        ),
        LoadState.STOPPED: Stage(
            "Not loaded",
            "Nothing was loaded. Put right what the report lists, and upload the files afresh.",
            closed=True,
            tone="bad",
        ),
        LoadState.DISCARDED: Stage("Discarded", "Nothing was loaded.", closed=True, tone="quiet"),
    }
    action_list = (
        loads.upload,
        loads.reallocate,
        loads.record_preview,
        loads.stop,
        loads.check_again,
        loads.confirm,
        loads.record_load,
        loads.discard,
    )
    who_sees = all_seen_by(Role.DISTRIBUTOR)
    in_portal = InPortal(shown_to=people_of(*KEEPERS), daily_for=nobody, position=100)
    in_admin = InAdmin(section="Register", icon="upload", position=20)

    def panels(self, viewer: Viewer[Load]) -> Iterable[Panel]:
        may_upload = viewer.user is not None and bool(openings_for(self, viewer.user))
        return load_panels(viewer.case, may_upload=may_upload)

    def waiting_on(self, case: Load) -> Iterable[Role]:
        return _or_the_secretariat(case, super().waiting_on(case))

    def people(self, case: Load, roles: Iterable[Role], today: date) -> list[User]:
        return super().people(case, _or_the_secretariat(case, roles), today)


def _or_the_secretariat(load: Load, roles: Iterable[Role]) -> list[Role]:
    """A load for many networks has no distributor, and is the Secretariat's own."""
    return [role if load.distributor_id else Role.SECRETARIAT for role in roles]
