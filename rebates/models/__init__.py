from rebates.models.charges import BandCharge, ChargeImport, ChargeIssue, Llfc

__all__ = ["BandCharge", "ChargeImport", "ChargeIssue", "Llfc"]
