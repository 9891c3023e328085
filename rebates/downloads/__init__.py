"""A statement as a file. Each writer takes an `Extract`, so it cannot show a reader too much."""

from rebates.downloads.pdf import as_pdf
from rebates.downloads.table import as_csv
from rebates.downloads.workbook import as_xlsx

__all__ = ["as_csv", "as_pdf", "as_xlsx"]
