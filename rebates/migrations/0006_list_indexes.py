from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("banding", "0005_count_summed_meters"),
        ("casework", "0008_list_indexes"),
        ("rebates", "0005_freeze_issued_statements"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="statement",
            index=models.Index(
                fields=["case_ptr", "distributor", "issued_date"], name="statement_in_a_balance"
            ),
        ),
    ]
