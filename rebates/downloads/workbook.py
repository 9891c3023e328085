"""A workbook whose sums are live formulas, each with its value stored for readers that need it."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from io import BytesIO
from math import ceil
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from rebates.downloads.table import item_row, line_row
from rebates.queries.extracts import Extract
from schedule32.lines import to_the_penny

_MONEY = '"£"#,##0.00;-"£"#,##0.00'
_RATE = "#,##0.00####"
_LINE_COLUMNS = (
    ("from_date", "From", 12, ""),
    ("to_date", "To", 12, ""),
    ("days", "Days", 7, "0"),
    ("billed_p_day", "Billed, p/day", 12, _RATE),
    ("correct_p_day", "Correct, p/day", 12, _RATE),
    ("sign", "1, or -1 if taken back", 11, "0"),
    ("amount_gbp", "Amount", 15, _MONEY),
    ("registrant", "Registrant", 30, ""),
    ("meter", "MPAN or MSID", 15, ""),
    ("year", "Year", 9, ""),
    ("billed_tariff", "Billed tariff", 13, ""),
    ("billed_band", "Billed band", 8, ""),
    ("correct_tariff", "Correct tariff", 13, ""),
    ("correct_band", "Correct band", 8, ""),
    ("unit_rate_effect_gbp", "Unit-rate effect (not in total)", 15, _MONEY),
    ("transmission_gbp", "TNUoS indication (not in total)", 17, _MONEY),
    ("source", "Source of the rates", 75, ""),
)
_ITEM_COLUMNS = (
    ("description", "For", 45, ""),
    ("quantity", "Number", 12, "General"),
    ("unit_gbp", "Each, £", 12, _RATE),
    ("amount_gbp", "Amount", 15, _MONEY),
    ("working", "Working", 110, ""),
)


class _Formula(NamedTuple):
    text: str
    value: Decimal | int


def as_xlsx(extract: Extract) -> bytes:
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": f"{extract.heading} {extract.statement.reference}"})
        summary, lines = _Sheet(book, "Statement"), _Sheet(book, "Lines")
        if extract.statement.site_id:
            amounts = lines.table(_LINE_COLUMNS, _line_rows(extract), extract.total_gbp)
        else:
            amounts = lines.table(_ITEM_COLUMNS, _item_rows(extract), extract.total_gbp)
        _summarise(summary, extract, amounts)
    return content.getvalue()


def _line_rows(extract: Extract) -> Iterable[dict[str, Any]]:
    for row, (line, registrant) in enumerate(extract.rows, start=2):
        # The inner ROUND clears floating-point dust, which could tip half a penny the wrong way.
        amount = f"=ROUND(ROUND((D{row}-E{row})*C{row}*F{row},6)/100,2)"
        yield line_row(line, registrant) | {
            "days": _Formula(f"=B{row}-A{row}+1", line.days),
            "sign": -1 if line.reverses else 1,
            "amount_gbp": _Formula(amount, line.amount_gbp),
        }


def _item_rows(extract: Extract) -> Iterable[dict[str, Any]]:
    for row, item in enumerate(extract.items, start=2):
        values = item_row(item)
        if item.unit_gbp and to_the_penny(item.quantity * item.unit_gbp) == item.amount_gbp:
            values["amount_gbp"] = _Formula(f"=ROUND(ROUND(B{row}*C{row},8),2)", item.amount_gbp)
        yield values


def _summarise(sheet: "_Sheet", extract: Extract, amounts: str) -> None:
    sheet.widths(34, 22, 22, 34)
    sheet.row([f"{extract.heading} {extract.statement.reference}"], bold=True, font_size=16)
    sheet.paragraph(extract.headline)
    sheet.row([])
    for label, value in extract.facts:
        sheet.paragraph(value, label=label)
    sheet.row([])
    if extract.total_gbp is not None:
        sheet.row(["Payee", "Lines come to", "Payable", "Credit note or invoice"], **_HEADER)
        for share in extract.shares:
            rows = [
                n for n, line in enumerate(extract.lines, 2) if line.registrant == share.payee_id
            ]
            summed = _sum_of(rows) if extract.statement.site_id else f"=SUM({amounts})"
            total, here = _Formula(summed, share.total_gbp), f"B{sheet.next_row + 1}"
            whole = share.payable_gbp == share.total_gbp
            payable = _Formula(f"={here}", share.payable_gbp) if whole else share.payable_gbp
            sheet.row([share.payee_name, total, payable, share.credit_note], num_format=_MONEY)
        total = _Formula(f"=SUM({amounts})", extract.total_gbp)
        sheet.row(["Total", total], bold=True, top=1, num_format=_MONEY)
        sheet.row([])
    notes = [" ".join(extract.steps), *extract.warnings, extract.method, extract.transmission_note]
    for note in [*filter(None, notes), *(f"Our reading: {text}" for text in extract.readings)]:
        sheet.paragraph(note)


def _sum_of(rows: Sequence[int]) -> str:
    """By cell, since a match on the Registrant's name would treat * and ? in it as wildcards."""
    return "=" + ("+".join(f"Lines!G{row}" for row in rows) or "0")


_HEADER = {"bold": True, "bg_color": "#F3F2F1", "bottom": 1, "text_wrap": True, "align": "center"}


class _Sheet:
    """Writes downwards, a row at a time. Text is only ever text, never a formula or a link."""

    def __init__(self, book: Workbook, name: str) -> None:
        self.book, self.sheet, self.next_row = book, book.add_worksheet(name), 0
        self.formats: dict[str, Any] = {}
        self.sheet.set_paper(9)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def widths(self, *widths: int) -> None:
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def row(self, values: Sequence[Any], **style: Any) -> None:
        for column, value in enumerate(values):
            self._cell(column, value, style)
        self.next_row += 1

    def paragraph(self, text: str, *, label: str = "") -> None:
        first, style = int(bool(label)), {"text_wrap": True, "valign": "top"}
        self._cell(0, label, {"bold": True, "valign": "top"})
        self.sheet.merge_range(self.next_row, first, self.next_row, 3, "", self._format(style))
        self._cell(first, text, style)
        # Merged cells do not grow to fit their text.
        self.sheet.set_row(self.next_row, 15 * ceil(len(text) / (80 if label else 115)) + 3)
        self.next_row += 1

    def table(
        self,
        columns: Sequence[tuple[str, str, int, str]],
        rows: Iterable[dict[str, Any]],
        total: Decimal | None,
    ) -> str:
        """Returns the range that holds the amounts."""
        self.widths(*(width for _, _, width, _ in columns))
        self.sheet.set_row(0, 32)
        self.sheet.freeze_panes(1, 0)
        self.row([label for _, label, _, _ in columns], **_HEADER)
        for values in rows:
            for column, (key, _, _, number_format) in enumerate(columns):
                self._cell(column, values[key], {"num_format": number_format or "General"})
            self.next_row += 1
        position = [key for key, *_ in columns].index("amount_gbp")
        letter = chr(ord("A") + position)
        self.next_row = max(self.next_row, 2)
        amounts = f"{letter}2:{letter}{self.next_row}"
        if total is not None:
            cells = ["Total", *[""] * (position - 1), _Formula(f"=SUM({amounts})", total)]
            self.row(cells, bold=True, top=1, num_format=_MONEY)
        return f"Lines!{amounts}"

    def _cell(self, column: int, value: Any, style: dict[str, Any]) -> None:
        place = self.next_row, column
        if isinstance(value, _Formula):
            self.sheet.write_formula(*place, value.text, self._format(style), float(value.value))
        elif isinstance(value, date):
            self.sheet.write_datetime(*place, value, self._format({"num_format": "dd/mm/yyyy"}))
        elif isinstance(value, Decimal | int):
            self.sheet.write_number(*place, value, self._format(style))
        elif value:
            # XlsxWriter takes text between <r> and </r> for its own markup.
            text = f"{value} " if str(value).endswith("</r>") else str(value)
            # The indent parts text from a figure on its left.
            indent = {"indent": 1} if column and "num_format" in style else {}
            self.sheet.write_string(*place, text, self._format(style | indent))
        else:
            self.sheet.write_blank(*place, None, self._format(style))

    def _format(self, style: dict[str, Any]) -> Any:
        if (key := repr(style)) not in self.formats:
            self.formats[key] = self.book.add_format(style)
        return self.formats[key]
