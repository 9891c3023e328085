"""A table as a download."""

from tempfile import TemporaryFile

from django.http import FileResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from casework.tables.writers import Sheet, csv_chunks, write_xlsx

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def table_response(filename: str, sheet: Sheet, *more_sheets: Sheet) -> StreamingHttpResponse:
    """XLSX if the file's name ends so. Otherwise CSV, of the first sheet's header and rows."""
    if filename.endswith(".xlsx"):
        file = TemporaryFile()  # noqa: SIM115 (the response closes it)
        write_xlsx(file, sheet, *more_sheets)
        file.seek(0)
        return FileResponse(file, as_attachment=True, filename=filename, content_type=XLSX)
    return StreamingHttpResponse(
        csv_chunks(sheet.header, sheet.rows),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, filename)},
    )
