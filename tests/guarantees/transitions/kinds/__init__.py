"""A table for every kind of case."""

import pytest

from tests.guarantees.transitions.kinds.banding import Loads, Returns, Reviews
from tests.guarantees.transitions.kinds.committee import Meetings, Offices
from tests.guarantees.transitions.kinds.disputes import Disputes
from tests.guarantees.transitions.kinds.money import ChargeImports, NetworkClaims, Statements
from tests.guarantees.transitions.kinds.reclassification import (
    Applications,
    FinalDemandReturns,
    Reclassifications,
    TransitionalCases,
)

TABLES = (
    *(Disputes, Meetings, Offices),
    *(Applications, Reclassifications, FinalDemandReturns, TransitionalCases),
    *(Statements, ChargeImports, NetworkClaims),
    *(Loads, Reviews, Returns),
)
EVERY_SCENE = [
    pytest.param(table, scene, id=f"{table.path}:{scene}", marks=marks)
    for table in TABLES
    for scene in table.scenes()
    for marks in [() if scene in (table.scenes()[0], *table.QUICK.split()) else pytest.mark.slow]
]
