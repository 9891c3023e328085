from datetime import date
from typing import Any

from django.db import migrations, models

from schedule32.bands import periods_between


def recall_terms(apps: Any, editor: Any) -> None:
    """For notices not yet issued, from the answers in the event that began the negotiation."""
    waiting = apps.get_model("disputes", "Dispute").objects.filter(
        issued_date=None, notice_date__isnull=False
    )
    openings = apps.get_model("casework", "AuditEvent").objects.filter(
        case__in=waiting.values("pk"), sequence=1, to_state="negotiating"
    )
    for event in openings:
        answers = event.detail["answers"]
        band, earlier = answers["band_sought"], answers["earlier_band_sought"]
        since = date.fromisoformat(answers["wrong_since"])
        periods = list(periods_between(since, event.occurred_at.date()))[:-1]
        by_period = {str(each.year): earlier for each in periods if earlier not in (None, band)}
        terms = {"band_sought": band, "bands_by_period": by_period, "wrong_since": str(since)}
        waiting.filter(pk=event.case_id).update(negotiated_terms=terms)


class Migration(migrations.Migration):
    dependencies = [("disputes", "0002_disputes")]

    operations = [
        migrations.AddField(
            model_name="dispute",
            name="negotiated_terms",
            field=models.JSONField(
                help_text="The terms as they stood when a negotiation held here ended.", null=True
            ),
        ),
        migrations.RunPython(recall_terms, migrations.RunPython.noop),
    ]
