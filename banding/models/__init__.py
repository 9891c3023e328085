from banding.models.boundaries import ReviewedBoundaries
from banding.models.history import Allocation, Origin, Record, Registration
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
]
