"""The committed description of the API is true, and changes only in ways that break nobody."""

import json
from copy import deepcopy

import pytest

from tests.support import openapi
from tests.support.breaking_changes import breaking_changes


@pytest.fixture(scope="module")
def generated():
    return openapi.generate()


def test_the_api_keeps_every_promise_in_the_committed_schema(generated):
    assert breaking_changes(openapi.read(), generated) == []


def test_the_committed_schema_is_current(generated):
    is_current = openapi.read() == generated
    assert is_current, "The API has changed. Run `make openapi`, and commit docs/openapi.json."


def _body(name):
    return {"content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}}}


SMALL = {
    "paths": {
        "/cases/": {
            "get": {
                "parameters": [{"in": "query", "name": "q", "schema": {"type": "string"}}],
                "responses": {"200": _body("Case")},
            },
            "post": {"requestBody": _body("New"), "responses": {"201": _body("Case")}},
        }
    },
    "components": {
        "schemas": {
            "New": {
                "type": "object",
                "properties": {"ground": {"enum": ["a", "b"]}, "note": {"type": "string"}},
                "required": ["ground"],
            },
            "Case": {
                "type": "object",
                "properties": {
                    "lines": {"type": "array", "items": {"$ref": "#/components/schemas/Line"}},
                    "source": {"allOf": [{"$ref": "#/components/schemas/Case"}], "nullable": True},
                },
                "required": ["lines"],
            },
            "Line": {"type": "object", "properties": {"gbp": {"type": "string"}}},
        }
    },
}
GET, SHAPES = "paths,/cases/,get", "components,schemas"
GONE = object()


def changed(place, value):
    schema = node = deepcopy(SMALL)
    *way, last = place.split(",")
    for key in way:
        node = node[int(key) if key.isdigit() else key]
    if value is GONE:
        del node[last]
    else:
        node[last] = value
    return schema


@pytest.mark.parametrize(
    ("place", "value", "report"),
    [
        (GET, GONE, "GET /cases/: route removed"),
        (f"{GET},operationId", "other", "operationId changed"),
        (f"{GET},parameters", [], "query:q: field removed"),
        (f"{GET},parameters,0,required", True, "query:q: newly required"),
        (f"{GET},responses,200", GONE, "200: status removed"),
        ("paths,/cases/,post,requestBody,content", {}, "application/json removed"),
        ("paths,/cases/,post,requestBody,required", True, "body: newly required"),
        (f"{SHAPES},New,required", ["ground", "note"], "note: newly required"),
        (f"{SHAPES},New,properties,note", GONE, "note: field removed"),
        (f"{SHAPES},New,properties,note,maxLength", 5, "note: accepts less"),
        (f"{SHAPES},New,properties,note,enum", ["x"], "note: accepts less"),
        (f"{SHAPES},New,properties,ground,enum", ["a"], "ground: value 'b' removed"),
        (f"{SHAPES},Case,required", [], "lines: can now be absent"),
        (f"{SHAPES},Line,properties,gbp", GONE, "gbp: field removed"),
        (f"{SHAPES},Line,properties,gbp,type", "number", "gbp: type changed"),
        (f"{SHAPES},Line,properties,gbp,nullable", True, "gbp: can now be null"),
    ],
)
def test_a_breaking_change_is_named(place, value, report):
    found = breaking_changes(SMALL, changed(place, value))
    assert found
    assert all(each.endswith(report) for each in found), found


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("paths,/more/", {"get": {"responses": {}}}),
        (f"{GET},summary", "Other words"),
        (f"{SHAPES},New,required", []),
        (f"{SHAPES},New,properties,extra", {"type": "string"}),
        (f"{SHAPES},New,properties,ground,enum", ["a", "b", "c"]),
        (f"{SHAPES},Line,properties,days", {"type": "integer"}),
    ],
)
def test_an_addition_breaks_nothing(place, value):
    assert breaking_changes(SMALL, changed(place, value)) == []


def test_regenerating_refuses_a_breaking_change_until_it_is_allowed_by_name(tmp_path):
    path, smaller = tmp_path / "openapi.json", changed(GET, GONE)
    openapi.write(SMALL, path)
    with pytest.raises(ValueError, match="GET /cases/: route removed"):
        openapi.update(smaller, path)
    assert openapi.read(path) == SMALL
    assert openapi.update(smaller, path, allow_breaking=True) == ["GET /cases/: route removed"]
    assert openapi.read(path) == smaller


def test_a_schema_written_in_any_other_way_is_no_baseline(tmp_path):
    path = tmp_path / "openapi.json"
    with pytest.raises(FileNotFoundError):
        openapi.update(SMALL, path)
    path.write_text(json.dumps(SMALL))
    with pytest.raises(ValueError, match="did not write"):
        openapi.update(SMALL, path)
