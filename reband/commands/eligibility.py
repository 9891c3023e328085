"""Test a change of capacity or consumption against paragraph 6.3."""

from argparse import ArgumentParser, Namespace

from banding.published import published_boundaries
from reband.commands import add_json_flag, report
from reband.commands._typed import add_period_option
from schedule32.bands import band_of
from schedule32.exceptional import assess, fitting_grounds
from schedule32.terms import Group
from schedule32.typed import parse_figure
from schedule32.working import in_a_sentence


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--group", required=True, help=", ".join(Group))
    add_period_option(parser)
    parser.add_argument(
        "--allocated-on",
        required=True,
        metavar="FIGURE",
        help="the kVA, or yearly kWh, used for the site's present band",
    )
    parser.add_argument("--now", required=True, metavar="FIGURE", help="the same figure today")
    add_json_flag(parser)


def run(options: Namespace) -> None:
    group = Group.parse(options.group)
    boundaries = published_boundaries(options.period)[group]
    allocated_on = parse_figure(options.allocated_on, name="--allocated-on", unit=group.unit)
    current = band_of(allocated_on, boundaries)
    (ground,) = fitting_grounds(group, group)
    result = assess(
        ground,
        group=group,
        band=current.band,
        allocated_on=allocated_on,
        new_figure=parse_figure(options.now, name="--now", unit=group.unit),
        boundaries=boundaries,
    )
    if result.is_eligible:
        evidence = in_a_sentence([item.label for item in ground.evidence])
        verdict = (
            f"The site can apply to move from band {current.band} to band {result.new_band} "
            f"({ground.paragraph}), if its use or configuration has changed.\n"
            f"It needs {evidence} ({ground.evidence_paragraph})."
        )
    else:
        verdict = f"The site stays in band {current.band}."
    percent = result.materiality.change_percent if result.materiality else None
    readings = [f"Our reading of {r.paragraph}: {r.text}" for r in result.working.readings]
    report(
        options,
        data={
            "material": result.bar is None,
            "change_percent": None if percent is None else float(percent),
            "current_band": int(current.band),
            "new_band": int(result.new_band),
            "eligible": result.is_eligible,
            "paragraph": ground.paragraph,
            "working": [*current.working.steps, *result.working.steps],
        },
        text="\n".join([verdict, "", *current.working.steps, *result.working.steps, *readings]),
    )
