from rebates.admin import charges, ledger

__all__ = ["charges", "ledger"]
