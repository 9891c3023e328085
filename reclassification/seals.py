"""What `audit verify` checks of certificates, applications, returns and the cases of 2021."""

from casework.audit.sealing import Seals

DECISION_SEALS = Seals()
"""Each of these kinds keeps its answers, its decision and its working in its own row."""
