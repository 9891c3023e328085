"""Check each case's audit trail, and its state, files and sealed values against that trail."""

import sys
from argparse import ArgumentParser, Namespace

from reband.commands import add_json_flag, open_database, report

_ALL_WELL = (
    "The audit events, states and files of all {:,} cases are intact, and so is each value that "
    "an event sealed: parties, answers, offers, votes, decisions and an issued statement's sums.\n"
    "Nothing else is checked, such as deadlines, people, appointments or the register."
)
_UNSEALED = "Cases that an earlier release left partly unsealed: {:,}. Run `reband audit seal`."


def add_arguments(parser: ArgumentParser) -> None:
    verbs = parser.add_subparsers(required=True, dest="verb")
    add_json_flag(verbs.add_parser("verify", help="look for anything altered or lost"))
    add_json_flag(
        verbs.add_parser("seal", help="seal what an earlier release stored, as it stands")
    )


def run(options: Namespace) -> None:
    open_database()
    (_seal if getattr(options, "verb", "") == "seal" else _verify)(options)


def _seal(options: Namespace) -> None:
    from django.utils import timezone

    from casework.audit.seals import seal_the_rest
    from casework.models import Case

    cases = list(Case.objects.order_by("pk").values_list("pk", flat=True))
    sealed = sum(seal_the_rest(pk, now=timezone.now()) for pk in cases)
    text = f"Sealed {sealed:,} of {len(cases):,} cases. Any others were sealed already."
    report(options, data={"cases": len(cases), "sealed": sealed}, text=text)


def _verify(options: Namespace) -> None:
    from casework.audit.seals import count_unsealed
    from casework.audit.verify import faults_in_all
    from casework.models import Case

    faults, cases = list(faults_in_all()), Case.objects.count()
    lines = [f"{reference}: {fault}" for reference, fault in faults]
    data = {
        "cases": cases,
        "faults": [{"reference": reference, "fault": fault} for reference, fault in faults],
    }
    lines = lines or [_ALL_WELL.format(cases)]
    if unsealed := count_unsealed():
        lines.append(_UNSEALED.format(unsealed))
    report(options, data=data, text="\n".join(lines))
    if faults:
        sys.exit(1)
