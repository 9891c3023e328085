"""The parts of a case here that have an audience of their own."""

CERTIFICATE = "certificate"
"""The certificate and what became of it, which the site's Registrants see too."""
REFERRAL = "referral"
"""What a claimant adds to a Dispute Notice, which the distributor sees only there (7.16)."""
