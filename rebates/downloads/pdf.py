from casework.pdf import render_pdf
from casework.templatetags.british import pounds
from rebates.models import Share
from rebates.queries.extracts import Extract
from schedule32.lines import FixedCharge, Line
from schedule32.working import long_date


def as_pdf(extract: Extract) -> bytes:
    statement = extract.statement
    sources = list(dict.fromkeys(line.source for line in extract.lines))
    return render_pdf(
        "pdf/statement.typ",
        {
            "reference": statement.reference,
            "heading": extract.heading,
            "about": statement.about,
            "is_draft": statement.issued_date is None,
            "headline": extract.headline,
            "facts": extract.facts,
            "paragraph": extract.paragraph,
            "steps_heading": extract.steps_heading,
            "steps": extract.steps,
            "warnings": extract.warnings,
            "lines": [_line(extract, line, name, sources) for line, name in extract.rows],
            "items": [
                [
                    item.description,
                    item.working,
                    f"{item.quantity.normalize():,f}",
                    pounds(item.amount_gbp),
                ]
                for item in extract.items
            ],
            "total": pounds(extract.total_gbp),
            "sources": sources,
            "method": extract.method,
            "shares": [_share(share) for share in extract.shares],
            "transmission": extract.transmission_note,
            "readings": extract.readings,
        },
    )


def _line(extract: Extract, line: Line, registrant: str, sources: list[str]) -> list[str]:
    retariffed = line.billed.tariff is not line.correct.tariff
    return [
        f"{line.start_date:%d/%m/%Y} to\n{line.end_date:%d/%m/%Y}",
        "\n".join([registrant, line.meter] if extract.has_several_meters else [registrant]),
        str(line.days),
        _rate(line.billed, retariffed),
        _rate(line.correct, retariffed),
        str(sources.index(line.source) + 1),
        pounds(line.amount_gbp) + ("\n(taken back)" if line.reverses else ""),
    ]


def _rate(charge: FixedCharge, with_tariff: bool) -> str:
    tariff = f"\n{charge.tariff.label}" if with_tariff else ""
    return f"{charge.p_day:,}\n{charge.band.label}{tariff}"


def _share(share: Share) -> list[str]:
    settled = f"{share.credit_note}, {long_date(share.settled_date)}" if share.settled_date else ""
    return [share.payee_name, settled, pounds(share.total_gbp), pounds(share.payable_gbp)]
