"""Published charges, rebate statements and the ledger."""
