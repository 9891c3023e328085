"""The one table reader, and the writers. Only `responses` needs Django, and `fast` DuckDB."""

from casework.tables.columns import Column
from casework.tables.dates import Day, Month
from casework.tables.limits import Limits
from casework.tables.numbers import Number
from casework.tables.problems import Problem, TableError
from casework.tables.reader import Row, Table, read_table
from casework.tables.values import Choice, LlfcInMpan, MeterId, Parsed, Text, YesNo
from casework.tables.writers import Sheet, csv_chunks, write_csv, write_xlsx

__all__ = [
    "Choice",
    "Column",
    "Day",
    "Limits",
    "LlfcInMpan",
    "MeterId",
    "Month",
    "Number",
    "Parsed",
    "Problem",
    "Row",
    "Sheet",
    "Table",
    "TableError",
    "Text",
    "YesNo",
    "csv_chunks",
    "read_table",
    "write_csv",
    "write_xlsx",
]
