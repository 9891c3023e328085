"""Settles which area's charges a workbook holds."""

from collections.abc import Sequence

from banding.distributors import PublishedDistributor
from rebates.workbooks.publisher import area_in_file_name, marked_area, named_area
from rebates.workbooks.sheets import Sheet
from schedule32.errors import InputError
from schedule32.terms import GspGroup
from schedule32.working import in_a_sentence


class UnknownAreaError(InputError):
    """Whoever has the workbook must say which area it is for."""


def sheet_for(sheets: Sequence[Sheet], area: GspGroup | None) -> Sheet | None:
    """The sheet marked as the area's own, or else the first that is not another area's."""
    marks = [marked_area(sheet.name) for sheet in sheets]
    for wanted in (area, None):
        if wanted in marks:
            return sheets[marks.index(wanted)]
    return None


def choose_annex_1(sheets: Sequence[Sheet], area: GspGroup | None) -> Sheet:
    """A distributor with networks in several areas may give each its own sheet."""
    areas: list[str] = sorted({mark for sheet in sheets if (mark := marked_area(sheet.name))})
    if len(areas) < 2:
        return sheets[0]
    if area is None or (sheet := sheet_for(sheets, area)) is None:
        raise UnknownAreaError(
            f"The workbook has charges for GSP groups {in_a_sentence(areas)}. Say which to read."
        )
    return sheet


def stated_area(
    publisher: str, distributor: PublishedDistributor | None, annex_1: Sheet
) -> GspGroup | None:
    """What the workbook itself says. A DNO that names no area means its own."""
    labels = [publisher, *(title.publisher for title in annex_1.titles())]
    marked = next(filter(None, map(marked_area, [annex_1.name, *labels])), None)
    home = distributor.home_gsp_group if distributor else None
    return marked or home or next(filter(None, map(named_area, labels)), None)


def settle_area(
    *,
    asked: GspGroup | None,
    stated: GspGroup | None,
    mirrored: GspGroup | None,
    file_name: str,
    warnings: list[str],
) -> GspGroup:
    """`mirrored` is the area whose published charges are exactly the workbook's.

    An IDNO copies one workbook fourteen times, and can leave a label unchanged. So the label
    gives way when the charges and a second witness agree against it.
    """
    filed = area_in_file_name(file_name)
    if stated and mirrored and stated != mirrored and mirrored == (asked or filed):
        warnings.append(
            f"The workbook says that it is for {_name(stated)}, but its charges are those of "
            f"{_name(mirrored)}, and it has been read as that area's."
        )
        return mirrored
    if asked and stated and asked != stated:
        raise InputError(f"The workbook is for {_name(stated)}, not {_name(asked)}.")
    area = stated or asked or mirrored or filed
    if area is None:
        raise UnknownAreaError(
            "Neither the workbook nor its file name says which area it is for. Give its GSP group."
        )
    if mirrored and mirrored != area:
        warnings.append(
            f"Check the area: it has been read as {_name(area)}, but these are exactly the "
            f"charges of {_name(mirrored)}."
        )
    elif filed and filed != area and not asked:
        warnings.append(
            f"The file's name suggests {_name(filed)}, but it has been read as {_name(area)}."
        )
    elif not (stated or asked or mirrored):
        warnings.append(f"The area, {_name(area)}, is named only in the file's name.")
    elif not (stated or asked or filed):
        warnings.append(f"The workbook names no area, but these are the charges of {_name(area)}.")
    return area


def _name(area: GspGroup) -> str:
    return f"{area.label} ({area})"
