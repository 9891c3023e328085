"""What `audit verify` checks of loads, reviews and returns."""

from casework.audit.sealing import Seals

BANDING_SEALS = Seals()
"""Each keeps its findings in its own row. What it wrote to the register is not sealed."""
