"""The tables that lead from a paragraph to its code and its test name only things that exist."""

import ast
import re
from functools import cache
from pathlib import Path

from tests.reband.test_rules_page import LAST_PARAGRAPHS

ROOT = Path(__file__).parents[2]


def rows(manual, heading):
    """The paragraph, code and test of each row below a heading."""
    text = (ROOT / "docs" / manual).read_text("utf-8").partition(heading)[2]
    return re.findall(r"^\| ([0-9][^|]*) \| [^|]+ \| ([^|]+) \| ([^|]+) \|$", text, re.MULTILINE)


@cache
def defined_in(path):
    nodes = ast.walk(ast.parse((ROOT / path).read_text("utf-8")))
    return {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}


def test_every_paragraph_of_the_schedule_has_a_row_in_order():
    expected = [f"{part}.{n}" for part, last in LAST_PARAGRAPHS.items() for n in range(1, last + 1)]
    assert [paragraph for paragraph, _, _ in rows("rules.md", "# Rules")] == expected


def test_each_row_names_code_and_tests_that_exist():
    for paragraph, code, tests in rows("rules.md", "# Rules"):
        named = [re.fullmatch(r"`(.+):(\w+)`", each).groups() for each in code.split(", ")]
        for each in tests.split(", "):
            name, path = re.fullmatch(r"\[(test_\w+)\]\(\.\./(tests/.+)\)", each).groups()
            named.append((path, name))
        assert [name for path, name in named if name not in defined_in(path)] == [], paragraph


def test_the_table_for_private_networks_names_code_that_exists():
    table = rows("private-networks.md", "## Paragraphs, code and tests")
    named = [each for _, code, _ in table for each in re.findall(r"`([\w.]+)\.(\w+)`", code)]
    assert len(named) >= len(table) > 0
    for module, name in named:
        package = "private_networks" if module.startswith("actions.") else "schedule32/dcp328"
        assert name in defined_in(f"{package}/{module.replace('.', '/')}.py")
