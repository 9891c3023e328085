"""What a program written against one OpenAPI schema could no longer rely on in another."""

_UPPER_LIMITS = ("maxLength", "maximum", "maxItems")
_LOWER_LIMITS = ("minLength", "minimum", "minItems")


def breaking_changes(old, new):
    return list(dict.fromkeys(_Comparison(old, new).routes()))


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new
        self.compared = set()

    def routes(self):
        for path, methods in self.old["paths"].items():
            for method, before in methods.items():
                where = f"{method.upper()} {path}"
                if after := self.new["paths"].get(path, {}).get(method):
                    yield from self.operation(where, before, after)
                else:
                    yield f"{where}: route removed"

    def operation(self, where, before, after):
        if before.get("operationId") != after.get("operationId"):
            yield f"{where}: operationId changed"
        yield from self.shape(where, _parameters(before), _parameters(after), is_input=True)
        sent, taken = before.get("requestBody", {}), after.get("requestBody", {})
        if taken.get("required") and not sent.get("required"):
            yield f"{where} body: newly required"
        yield from self.content(f"{where} body", sent, taken, is_input=True)
        for status, answer in before["responses"].items():
            if status in after["responses"]:
                yield from self.content(f"{where} {status}", answer, after["responses"][status])
            else:
                yield f"{where} {status}: status removed"

    def content(self, where, before, after, *, is_input=False):
        for media, described in before.get("content", {}).items():
            if kept := after.get("content", {}).get(media):
                yield from self.shape(where, described["schema"], kept["schema"], is_input=is_input)
            else:
                yield f"{where}: {media} removed"

    def shape(self, where, before, after, *, is_input):
        if "$ref" in before or "allOf" in before:
            pair = (str(before), str(after), is_input)
            if pair in self.compared:
                return
            self.compared.add(pair)
        before, after = _resolved(before, self.old), _resolved(after, self.new)
        if any(before.get(key) != after.get(key) for key in ("type", "format")):
            yield f"{where}: type changed"
            return
        for value in before.get("enum", ()):
            if value not in after.get("enum", [value]):
                yield f"{where}: value {value!r} removed"
        narrower, wider = (after, before) if is_input else (before, after)
        if wider.get("nullable") and not narrower.get("nullable"):
            yield f"{where}: {'no longer takes' if is_input else 'can now be'} null"
        if is_input and _is_stricter(before, after):
            yield f"{where}: accepts less"
        for name in narrower.get("required", ()):
            if name not in wider.get("required", ()):
                if is_input:
                    yield f"{where} {name}: newly required"
                elif name in after.get("properties", {}):
                    yield f"{where} {name}: can now be absent"
        now = _members(after)
        for name, member in _members(before).items():
            if name in now:
                yield from self.shape(f"{where} {name}", member, now[name], is_input=is_input)
            else:
                yield f"{where} {name}: field removed"


def _parameters(operation):
    """As the fields of one object."""
    named = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _resolved(shape, schema):
    if "$ref" in shape:
        return _resolved(schema["components"]["schemas"][shape["$ref"].split("/")[-1]], schema)
    merged = {key: value for key, value in shape.items() if key != "allOf"}
    for part in shape.get("allOf", ()):
        merged = _resolved(part, schema) | merged
    return merged


def _members(shape):
    members = dict(shape.get("properties", {}))
    for key in ("items", "additionalProperties"):
        if isinstance(shape.get(key), dict):
            members[f"({key})"] = shape[key]
    for key in ("oneOf", "anyOf"):
        members |= {f"({key} {at})": each for at, each in enumerate(shape.get(key, ()))}
    return members


def _is_stricter(before, after):
    endless = float("inf")
    return (
        ("enum" in after and "enum" not in before)
        or after.get("pattern") not in (None, before.get("pattern"))
        or any(after.get(key, endless) < before.get(key, endless) for key in _UPPER_LIMITS)
        or any(after.get(key, -endless) > before.get(key, -endless) for key in _LOWER_LIMITS)
    )
