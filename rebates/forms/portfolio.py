from django import forms

from casework.forms import EvidenceField


class PortfolioForm(forms.Form):
    file = EvidenceField(label="Your list of sites", most=1, types=("csv", "tsv", "txt", "xlsx"))
