"""Work out the rebate for a site billed in the wrong band, from the published charges."""

from argparse import ArgumentParser, Namespace
from datetime import date
from textwrap import fill

from reband.commands import add_json_flag, report
from reband.commands._typed import naming, whole_number
from rebates.published import published_charges
from schedule32 import lines as sums
from schedule32.backdating import Correction, Decision, Route
from schedule32.billing import BilledSite
from schedule32.charges import ChargingYear
from schedule32.errors import InputError
from schedule32.pricing import Rebate, describe_missing, price
from schedule32.terms import Band, GspGroup, Tariff
from schedule32.typed import parse_date, parse_number, parse_yes_no
from schedule32.working import pounds


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--gsp", required=True, help="GSP group, such as _L")
    add("--tariff", required=True, help=", ".join(Tariff))
    add("--charged", required=True, metavar="BAND", help="the band billed: 1 to 4, or none")
    add("--correct", required=True, metavar="BAND", help="the right band: 1 to 4, or none")
    add("--since", required=True, metavar="DATE", help="first day wrongly charged, or of request")
    add("--decided", required=True, metavar="DATE", help="day of the decision")
    add("--route", help=f"{', '.join(Route)} (default: dispute)")
    add("--correct-tariff", metavar="TARIFF", help="where the tariff changes too")
    add("--notified", metavar="DATE", help="day the Registrant was told of a 6.4 charge")
    add("--first-request", metavar="DATE", help="count the cap from this day, not the decision")
    add("--scotland", metavar="yes|no", help="default: yes for _N and _P")
    add(
        "--mpans",
        type=whole_number,
        default=1,
        help="on an aggregated tariff each pays a fixed charge",
    )
    add(
        "--consumption",
        action="append",
        default=[],
        metavar="YEAR:RED,AMBER,GREEN",
        help="kWh on the statement's days in one charging year; may be repeated",
    )
    add_json_flag(parser)


def run(options: Namespace) -> None:
    area, tariff = GspGroup.parse(options.gsp), Tariff.parse(options.tariff)
    charged, correct = Band.parse(options.charged), Band.parse(options.correct)
    correct_tariff = Tariff.parse(options.correct_tariff or tariff)
    if (tariff, charged) == (correct_tariff, correct):
        raise InputError(f"--charged and --correct are both {charged.label}: nothing changes.")
    if not 1 <= options.mpans <= 1000:
        raise InputError("--mpans must be from 1 to 1,000.")
    decision = Decision(
        route=Route.parse(options.route or Route.DISPUTE),
        decided_date=_date("--decided", options.decided),
        corrections=(Correction(_date("--since", options.since), correct, correct_tariff),),
        notified_date=options.notified and _date("--notified", options.notified),
        first_request_date=options.first_request
        and _date("--first-request", options.first_request),
    )
    with naming("--scotland", options.scotland):
        in_scotland = (
            parse_yes_no(options.scotland) if options.scotland else area.usually_in_scotland
        )
    rebate = price(
        decision,
        BilledSite.always_in(tariff, charged, in_scotland=in_scotland, mpans=options.mpans),
        published_charges(area),
        consumption=dict(map(_consumption, options.consumption)),
        cap_from_first_request=True,
    )
    if rebate.missing:
        first_year = [rate for rate in rebate.missing if rate.year == rebate.missing[0].year]
        raise InputError(f"{describe_missing(first_year)} No rebate can be priced without them.")
    report(options, data=_as_data(rebate), text=_as_text(rebate))


def _date(option: str, text: str) -> date:
    with naming(option, text):
        return parse_date(text, years=range(1900, 2099))


def _consumption(text: str) -> tuple[ChargingYear, sums.Consumption]:
    year, _, figures = text.partition(":")
    if figures.count(",") != 2:
        raise InputError(
            f"--consumption: write '{text}' as a year and its red, amber and green kWh, "
            "like 2025/26:120000,450000,600000."
        )
    kwh = (parse_number(each, unit="kWh", name="--consumption") for each in figures.split(","))
    return ChargingYear.parse(year), sums.Consumption(*kwh)


def _as_data(rebate: Rebate) -> dict[str, object]:
    return {
        "from_date": rebate.from_date,
        "to_date": rebate.to_date,
        "capped": rebate.capped,
        "total_gbp": rebate.total_gbp,
        "lines": [_line_as_data(line) for line in rebate.lines],
        "warnings": rebate.warnings,
        "payable_gbp": sum(rebate.payable.values(), sums.NOTHING),
        "cut_off_gbp": rebate.cut_off_gbp,
        "unit_rate_effect_gbp": sums.unit_rate_effect(rebate.lines),
        "transmission_indication_gbp": sums.transmission_indication(rebate.lines),
        "paragraph": rebate.working.paragraph,
        "working": [*rebate.working.steps, sums.EXCLUSIONS],
        "readings": [reading.text for reading in rebate.working.readings],
    }


def _line_as_data(line: sums.Line) -> dict[str, object]:
    return {
        "year": line.year,
        "from_date": line.start_date,
        "to_date": line.end_date,
        "days": line.days,
        "billed_p_day": line.billed.p_day,
        "correct_p_day": line.correct.p_day,
        "amount_gbp": line.amount_gbp,
        "source": line.source,
    }


def _as_text(rebate: Rebate) -> str:
    row = "{:<9}{:<12}{:<12}{:>5}{:>15}{:>15}{:>16}".format
    table = [row("Year", "From", "To", "Days", "Billed p/day", "Correct p/day", "Amount")]
    several = len({line.meter for line in rebate.lines}) > 1
    for line in rebate.lines:
        dates = map(str, (line.year, line.start_date, line.end_date))
        table.append(
            row(
                *dates,
                line.days,
                f"{line.billed.p_day:,}",
                f"{line.correct.p_day:,}",
                pounds(line.amount_gbp),
            )
            + (f"  {line.meter}" if several else "")
        )
    table.append(row("Total", *[""] * 5, pounds(sums.total(rebate.lines))))
    sources = dict.fromkeys(f"  {line.year}  {line.source}" for line in rebate.lines)
    notes = [
        f"Paragraph {rebate.working.paragraph}. {rebate.working}",
        *(f"Warning: {warning}" for warning in rebate.warnings),
        sums.transmission_note(rebate.lines),
        *(f"Our reading: {reading.text}" for reading in rebate.working.readings),
    ]
    blocks = [
        f"{rebate.summary} {sums.EXCLUSIONS}",
        "\n".join(table) if rebate.lines else "",
        *(fill(note, 84) for note in notes),
        "\n".join(["Rates from:", *sources]) if sources else "",
    ]
    return "\n\n".join(filter(None, blocks))
