from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("banding", "0005_count_summed_meters"),
        ("casework", "0008_list_indexes"),
        ("disputes", "0004_meeting_by_start"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="dispute",
            index=models.Index(
                condition=models.Q(("confirmed_date__isnull", False)),
                fields=["case_ptr"],
                name="dispute_confirmed",
            ),
        ),
    ]
