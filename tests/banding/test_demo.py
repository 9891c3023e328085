from django.utils import timezone

from banding import queries
from banding.kind import LoadKind, ReturnKind, ReviewKind
from banding.published import published_boundaries
from casework.access import visible
from casework.models import Deadline
from reband.demo import banding
from reband.demo.cast import Demo


def test_the_demo_rests_in_every_state_and_leaves_the_published_boundaries_in_force(db):
    demo = Demo(timezone.now())
    demo.make_personas()

    banding.load(demo)

    for kind in (LoadKind(), ReviewKind(), ReturnKind()):
        states = set(kind.model.objects.values_list("state", flat=True))
        assert states == kind.stages.keys() - set(kind.busy)
        assert visible(kind, demo.people["distributor"], demo.today).exists()
    known = queries.known_boundaries()
    assert list(known.values()) == [published_boundaries(2022), published_boundaries(2026)]
    assert not Deadline.objects.filter(outcome="late").exists()
