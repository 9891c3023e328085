from banding.queries.access import may_see_site, visible_sites
from banding.queries.boundaries import boundaries_for, known_boundaries
from banding.queries.register import (
    allocation_on,
    billed_history,
    billed_on,
    correct_history,
    distributor_for,
    find_site,
    home_gsp_group,
    registrant_on,
    registrations,
)

__all__ = [
    "allocation_on",
    "billed_history",
    "billed_on",
    "boundaries_for",
    "correct_history",
    "distributor_for",
    "find_site",
    "home_gsp_group",
    "known_boundaries",
    "may_see_site",
    "registrant_on",
    "registrations",
    "visible_sites",
]
