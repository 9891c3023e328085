from banding.models.boundaries import ReviewedBoundaries
from banding.models.history import Allocation, Exclusion, Origin, Record, Registration, SiteChange
from banding.models.jobs import Job
from banding.models.loads import Load, LoadState
from banding.models.reviews import Return, ReturnState, Review, ReviewState
from banding.models.sites import Direction, Keyword, Meter, RegisteredIn, Site

__all__ = [
    "Allocation",
    "Direction",
    "Exclusion",
    "Job",
    "Keyword",
    "Load",
    "LoadState",
    "Meter",
    "Origin",
    "Record",
    "RegisteredIn",
    "Registration",
    "Return",
    "ReturnState",
    "Review",
    "ReviewState",
    "ReviewedBoundaries",
    "Site",
    "SiteChange",
]
