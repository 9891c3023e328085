"""The public names of a release, each against what the same name is now.

griffe reads both trees. Today's modules are imported too, which shows that an alias really loads,
and finds what no reading can: a name that comes from a library's base class, or is set at run time.
"""

import inspect
from importlib import import_module

import griffe

from tests.support.compatibility.signatures import refused_calls
from tests.support.compatibility.source import parameters_of, public_names, without_self

_MISSING = object()


class Comparison:
    def __init__(self, old, new, passed_on=None):
        """`passed_on` maps a function to the class that was given its `**keywords`, and the
        keywords that it kept back."""
        self._old, self._new, self._passed_on = old, new, passed_on or {}
        self._compared = set()
        self.names = 0

    def breaks(self):
        for module in self._old.modules():
            try:
                live = import_module(module.path)
            except ImportError as error:
                yield f"{module.path}: cannot be imported ({error})"
            else:
                yield from self._in_members(module.path, module, self._new.find(module.path), live)

    def _in_members(self, path, old_owner, new_owner, live_owner):
        for name in public_names(old_owner):
            self.names += 1
            old, new = self._old.member(old_owner, name), self._new.member(new_owner, name)
            live = _look_up(live_owner, name)
            # Only reading finds what is set on an instance, or taken away by a metaclass.
            if live is _MISSING and (new is None or old_owner.is_module):
                yield f"{path}.{name}: is removed"
            elif old is None or old.is_module:
                continue
            elif old.is_attribute or _is_a_setting(old_owner, name):
                if _was_plain_data(old) and new is not None and new.is_function:
                    yield f"{path}.{name}: must now be called"
            # A fault is told once, and not for each subclass or import that has it.
            elif (pair := (old.path, new.path if new else path)) not in self._compared:
                self._compared.add(pair)
                yield from self._in_callable(f"{path}.{name}", old, new, live, live_owner)

    def _in_callable(self, path, old, new, live, live_owner):
        is_read = new is not None and (new.is_function or new.is_class)
        if not is_read and not (callable(live) or isinstance(live, classmethod)):
            yield f"{path}: can no longer be called"
            return
        took, taken = self._parameters_then(old), parameters_of(new) if is_read else None
        if took is None and taken is not None and inspect.isclass(live):
            took = _live_parameters(self._library_base(live), None)
        if taken is None:
            taken = _live_parameters(live, live_owner)
        if took is not None and taken is not None:
            yield from (f"{path}: {fault}" for fault in refused_calls(took, taken))
        if old.is_class:
            yield from self._in_members(path, old, new if is_read and new.is_class else None, live)

    def _library_base(self, cls):
        ours = {package.name for package in self._new.packages}
        return next(base for base in cls.__mro__ if base.__module__.split(".")[0] not in ours)

    def _parameters_then(self, old):
        took = parameters_of(old)
        if old.path not in self._passed_on:
            return took
        receiver, kept_back = self._passed_on[old.path]
        return took[:-1] + [
            each.replace(kind=each.KEYWORD_ONLY)
            for each in parameters_of(self._old.find(receiver))
            if each.name not in kept_back
        ]


def _look_up(owner, name):
    if inspect.isclass(owner):
        return inspect.getattr_static(owner, name, _MISSING)
    return getattr(owner, name, _MISSING)


def _is_a_setting(owner, name):
    """Like `form = ReasonForm` in a class, which may be given another value."""
    return owner.is_class and owner.all_members[name].is_attribute


def _was_plain_data(old):
    may_be_callable = griffe.ExprLambda | griffe.ExprCall | griffe.ExprName | griffe.ExprAttribute
    return old.is_attribute and not isinstance(old.value, may_be_callable)


def _live_parameters(live, owner):
    is_bound = inspect.isclass(owner) and (
        isinstance(live, classmethod) or inspect.isfunction(live)
    )
    try:
        taken = list(inspect.signature(getattr(live, "__func__", live)).parameters.values())
    except (TypeError, ValueError):  # Written in C.
        return None
    return without_self(taken) if is_bound else taken
