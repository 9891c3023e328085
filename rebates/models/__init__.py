from rebates.models.charges import BandCharge, ChargeIssue, Llfc

__all__ = ["BandCharge", "ChargeIssue", "Llfc"]
