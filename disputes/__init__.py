"""Paragraph 7: negotiation, the Dispute Notice, the committee, its meetings and votes."""
