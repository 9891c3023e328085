"""Small files for the table readers."""

import csv
import io
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl

WEIGHTS = (3, 5, 7, 13, 17, 19, 23, 29, 31, 37, 41, 43)


def mpan(number, distributor=22):
    """A valid core, worked out apart from the product's own check."""
    stem = f"{distributor:02}{number:010}"
    return stem + str(sum(int(d) * w for d, w in zip(stem, WEIGHTS, strict=True)) % 11 % 10)


def mistyped(core):
    return core[:-1] + str((int(core[-1]) + 1) % 10)


def as_csv(rows, *, delimiter=",", encoding="utf-8", newline="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def from_dicts(rows):
    header = list(dict.fromkeys(name for row in rows for name in row))
    return as_csv([header, *([row.get(name) for name in header] for row in rows)])


def as_xlsx(rows=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    return saved(book)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_part(workbook, name, chunks):
    """The workbook with one of its parts replaced or added."""
    file = io.BytesIO()
    with (
        ZipFile(io.BytesIO(workbook)) as old,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for other in set(old.namelist()) - {name}:
            new.writestr(other, old.read(other))
        with new.open(name, "w") as part:
            for chunk in chunks:
                part.write(chunk)
    return file.getvalue()
