"""docs/api.md lists the Python names that other programs may use."""

import re
from importlib import import_module

from tests.support.installation import CHECKOUT


def test_every_name_that_is_offered_is_there():
    manual = (CHECKOUT / "docs/api.md").read_text()
    offered = [
        (module, name)
        for module, names in re.findall(r"^\| `(casework[\w.]*)` \| (.*?) \|", manual, re.M)
        for name in re.findall(r"`(\w+)`", names)
    ]
    assert ("casework.actions", "perform") in offered
    assert [each for each in offered if not hasattr(import_module(each[0]), each[1])] == []
