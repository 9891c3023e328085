"""The check behind `make compatibility`, on a small package before and after a change."""

import sys
from textwrap import dedent

import pytest

from tests.support import release
from tests.support.compatibility.comparison import Comparison
from tests.support.compatibility.source import Source

PAY = "def pay(sum, day=None, *, note=''): ..."
BILL = """
class Bill:
    limit = 5
    def __init__(self, payer): self.payer = payer
    def pay(self, sum): ...
    @property
    def total(self): ...
"""
ROW = """
from dataclasses import dataclass
@dataclass
class Row:
    site: str
    band: int = 1
"""


@pytest.fixture
def breaks(tmp_path, monkeypatch):
    """Compare two texts of `shop.till`. The later may come with other modules of `shop`."""

    def written(folder, **modules):
        (folder / "shop").mkdir(parents=True)
        for name, text in {"__init__": "", **modules}.items():
            if text is not None:
                (folder / "shop" / f"{name}.py").write_text(dedent(text))
        return Source(folder, ["shop"])

    def compare(before, after, passed_on=None, **others):
        old = written(tmp_path / "old", till=before)
        new = written(tmp_path / "new", till=after, **others)
        monkeypatch.syspath_prepend(tmp_path / "new")
        return [
            each.removeprefix("shop.till.") for each in Comparison(old, new, passed_on).breaks()
        ]

    yield compare
    for name in [name for name in sys.modules if name.partition(".")[0] == "shop"]:
        del sys.modules[name]


@pytest.mark.parametrize(
    ("after", "faults"),
    [
        (PAY, []),
        ("def pay(sum=0, day=1, more=None, *, note='x', other=None): ...", []),
        ("def pay(sum, day=None, note=''): ...", []),
        ("def pay(*args, **kwargs): ...", []),
        ("", ["is removed"]),
        ("pay = 5", ["can no longer be called"]),
        ("def pay(sum, day=None): ...", ["parameter `note` is removed"]),
        ("def pay(sum, **kwargs): ...", ["parameter `day` is removed"]),
        (
            "def pay(total, day=None, *, note=''): ...",
            ["parameter `sum` is removed", "parameter `total` is new and required"],
        ),
        ("def pay(sum, *, day=None, note=''): ...", ["parameter `day` is moved"]),
        ("def pay(sum, note='', day=None): ...", ["parameter `day` is moved"]),
        ("def pay(sum, day, *, note=''): ...", ["parameter `day` is now required"]),
        ("def pay(sum, day=None, *, note='', by): ...", ["parameter `by` is new and required"]),
    ],
)
def test_a_function_must_take_every_call_that_it_took(breaks, after, faults):
    assert breaks(PAY, after) == [f"pay: {fault}" for fault in faults]


ALIASES = [
    "{new}\n{old} = {name}",
    "from shop.moved import {name} as {old}",
    "from shop import moved\n{old} = moved.{name}",
    "from shop.moved import {name}\n{old} = {name}",
    "from shop.moved import *\n{old} = {name}",
]


@pytest.mark.parametrize("alias", ALIASES)
@pytest.mark.parametrize("takes", ["day=None", "day"])
def test_an_alias_of_a_function_is_followed(breaks, alias, takes):
    new = PAY.replace("pay", "settle").replace("day=None", takes)
    found = breaks(PAY, alias.format(old="pay", name="settle", new=new), moved=new)
    assert found == (["pay: parameter `day` is now required"] if takes == "day" else [])


@pytest.mark.parametrize("alias", ALIASES)
@pytest.mark.parametrize("takes", ["sum", ""])
def test_an_alias_of_a_class_is_followed_to_its_methods(breaks, alias, takes):
    new = BILL.replace("Bill", "Invoice").replace("sum", takes)
    found = breaks(BILL, alias.format(old="Bill", name="Invoice", new=new), moved=new)
    assert found == ([] if takes else ["Bill.pay: parameter `sum` is removed"])


@pytest.mark.parametrize(
    ("stub", "moved", "faults"),
    [
        ("from shop.moved import *", PAY, []),
        ("from shop.moved import pay as pay", PAY, []),
        ("from shop.moved import *", PAY.replace("''", "'', by"), ["`by` is new and required"]),
        ("from shop.moved import *", f"__all__ = []\n{PAY}", ["pay: is removed"]),
        ("import typing\nif typing.TYPE_CHECKING: from shop.moved import pay", PAY, ["removed"]),
        ("from shop.moved import pay as pay", "", ["shop.till: cannot be imported"]),
        (None, PAY, ["shop.till: cannot be imported"]),
    ],
)
def test_a_module_that_moves_leaves_a_stub_that_works(breaks, stub, moved, faults):
    found = breaks(PAY, stub, moved=moved)
    assert len(found) == len(faults)
    assert all(fault in each for fault, each in zip(faults, found, strict=True))


@pytest.mark.parametrize(
    ("was", "now", "faults"),
    [
        ("limit = 5", "limit = 6", []),
        ("limit = 5", "@property\n    def limit(self): ...", []),
        ("@property\n    def total(self): ...", "total = 0", []),
        ("def pay(self, sum): ...", "@staticmethod\n    def pay(sum): ...", []),
        ("def pay(self, sum): ...", "def settle(self, sum): ...\n    pay = settle", []),
        (
            "def pay(self, sum): ...",
            "def settle(self): ...\n    pay = settle",
            ["Bill.pay: parameter `sum` is removed"],
        ),
        ("def pay(self, sum): ...", "pass", ["Bill.pay: is removed"]),
        (
            "def pay(self, sum)",
            "@property\n    def pay(self)",
            ["Bill.pay: can no longer be called"],
        ),
        ("@property", "", ["Bill.total: must now be called"]),
        ("limit = 5", "", ["Bill.limit: is removed"]),
        ("self.payer = payer", "self.who = payer", ["Bill.payer: is removed"]),
        ("self, payer", "self, payer, day", ["Bill: parameter `day` is new and required"]),
    ],
)
def test_a_class_must_answer_as_it_did(breaks, was, now, faults):
    assert breaks(BILL, BILL.replace(was, now)) == faults


def test_a_name_may_be_inherited_now(breaks):
    assert breaks(BILL, BILL.replace("Bill", "Base") + "class Bill(Base): ...") == []


def test_a_name_that_was_inherited_may_not_be_lost(breaks):
    found = breaks(BILL + "class Fine(Bill): ...", BILL + "class Fine: ...")
    assert "Fine.pay: is removed" in found


@pytest.mark.parametrize("takes", ["o", "o, extra"])
def test_a_method_may_be_left_to_a_librarys_class(breaks, takes):
    base = "import json\nclass Writer(json.JSONEncoder):\n    "
    found = breaks(f"{base}def default(self, {takes}): ...", f"{base}pass")
    assert found == ([] if takes == "o" else ["Writer.default: parameter `extra` is removed"])


@pytest.mark.parametrize(
    "row", [ROW, "from typing import NamedTuple\nclass Row(NamedTuple):" + ROW.split("Row:")[1]]
)
def test_the_fields_of_a_record_are_its_parameters(breaks, row):
    after = row.replace("site: str", "site: str\n    tariff: str = 'hv'")
    assert breaks(row, after) == ["Row: parameter `band` is moved"]


def test_a_constant_or_a_setting_may_change_its_value(breaks):
    text = "class A: ...\nclass B:\n    def __init__(self, b): ...\nclass Page:\n    form = {}\n"
    assert breaks(text.format("A") + "LIMIT = 1", text.format("B") + "LIMIT = 2") == []


def test_a_class_is_compared_though_a_setting_named_it_first(breaks):
    text = f"class Page:\n    form = Bill\n{BILL}"
    found = breaks(text, text.replace("form = Bill", "form = None").replace("sum", ""))
    assert found == ["Bill.pay: parameter `sum` is removed"]


def test_a_class_that_left_its_constructor_to_a_library_cannot_ask_for_more(breaks):
    base = "import json\nclass Writer(json.JSONEncoder):\n    "
    found = breaks(f"{base}pass", f"{base}def __init__(self, *, day, **options): ...")
    assert found == ["Writer: parameter `day` is new and required"]


def test_private_names_and_a_modules_own_imports_are_not_promised(breaks):
    assert breaks("import json\nfrom os import getcwd\ndef _helper(): ...", "") == []


@pytest.mark.parametrize("offer", ["\n__all__ = ['getcwd']", " as getcwd"])
def test_a_name_that_a_module_offered_from_elsewhere_is_promised(breaks, offer):
    assert breaks(f"from os import getcwd{offer}", "") == ["getcwd: is removed"]


@pytest.mark.parametrize(
    ("takes", "passed_on", "faults"),
    [
        ("*, band=1", {"shop.till.add": ("shop.till.Row", {"site"})}, []),
        ("", {"shop.till.add": ("shop.till.Row", {"site"})}, ["add: parameter `band` is removed"]),
        ("*, band=1", {}, ["add: `**fields` is removed"]),
    ],
)
def test_keywords_that_were_passed_on_may_be_spelt_out(breaks, takes, passed_on, faults):
    assert (
        breaks(f"{ROW}def add(**fields): ...", f"{ROW}def add({takes}): ...", passed_on) == faults
    )


def test_the_check_stops_when_the_releases_commit_is_missing(tmp_path):
    with pytest.raises(SystemExit, match="git cannot find"):
        release.export_source(tmp_path, commit="1" * 40)
