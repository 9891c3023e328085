"""Comparing files of sites with the register, and writing the difference.

The comparison runs in DuckDB, beside the validated files, so a preview writes nothing and the
same SQL serves SQLite and PostgreSQL.
"""

from banding.loading.comparison import Comparison, compared
from banding.loading.terms import LoadTerms
from banding.loading.writing import hold_networks, write

__all__ = ["Comparison", "LoadTerms", "compared", "hold_networks", "write"]
