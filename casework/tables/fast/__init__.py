"""Reading tables of millions of rows into DuckDB, with the same results as `read_table`.

SQL takes each cell whose meaning is beyond doubt. Any other row goes to the plain reader's parser,
so the spellings and the messages live once.
"""

from casework.tables.fast.engine import Engine, Progress, literal, start_engine
from casework.tables.fast.loading import NamedSource
from casework.tables.fast.reduction import WHOLE, Reduction
from casework.tables.fast.report import Report
from casework.tables.fast.sql import meter_text

__all__ = [
    "WHOLE",
    "Engine",
    "NamedSource",
    "Progress",
    "Reduction",
    "Report",
    "literal",
    "meter_text",
    "start_engine",
]
