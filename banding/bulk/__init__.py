"""Paragraphs 1 to 4 over whole files of sites, in DuckDB. Needs no Django."""

from banding.bulk.columns import DETAILS, LIMITS
from banding.bulk.opening import open_sites
from banding.bulk.sites import Sites, Summary

__all__ = ["DETAILS", "LIMITS", "Sites", "Summary", "open_sites"]
