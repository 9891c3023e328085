from banding.models.boundaries import ReviewedBoundaries
from banding.models.history import Allocation, Origin, Record, Registration
from banding.models.jobs import Job
from banding.models.loads import Load, LoadState
from banding.models.reviews import Return, ReturnState, Review, ReviewState
from banding.models.sites import Direction, Keyword, Meter, RegisteredIn, Site

__all__ = [
    "Allocation",
    "Direction",
    "Keyword",
    "Meter",
    "Origin",
    "Record",
    "RegisteredIn",
    "Registration",
    "ReviewedBoundaries",
    "Site",
"Job","Load","LoadState","Return","ReturnState","Review","ReviewState",
]
