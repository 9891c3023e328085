"""Whether every call that fitted one list of parameters fits another."""

from inspect import Parameter

_BY_POSITION = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_BY_NAME = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)


def refused_calls(old, new):
    """Say how a call that fitted the `old` parameters is refused, or misread, by the `new`."""
    kinds = {each.kind for each in new}
    positions = [each for each in new if each.kind in _BY_POSITION]
    names = {each.name: each for each in new if each.kind in _BY_NAME}
    filled = set()
    for place, was in enumerate(old):
        if is_variadic(was):
            if was.kind not in kinds:
                yield f"`{was}` is removed"
            continue
        at_place = positions[place] if place < len(positions) else None
        now = names.get(was.name) if was.kind in _BY_NAME else at_place
        if now is None:
            needed = {Parameter.VAR_POSITIONAL} if was.kind in _BY_POSITION else set()
            needed |= {Parameter.VAR_KEYWORD} if was.kind in _BY_NAME else set()
            if not needed <= kinds or (was.kind in _BY_POSITION and at_place is not None):
                yield f"parameter `{was.name}` is removed"
            continue
        filled.add(now.name)
        if was.kind in _BY_POSITION and now is not at_place:
            yield f"parameter `{was.name}` is moved"
        if _is_required(now) and not _is_required(was):
            yield f"parameter `{was.name}` is now required"
    for now in new:
        if _is_required(now) and now.name not in filled:
            yield f"parameter `{now.name}` is new and required"


def is_variadic(parameter):
    return parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def _is_required(parameter):
    return parameter.default is Parameter.empty and not is_variadic(parameter)
