"""A tree of packages as griffe reads it, with each alias followed to what it stands for."""

from contextlib import suppress
from inspect import Parameter

import griffe

from tests.support.compatibility.signatures import is_variadic

_KINDS = {
    griffe.ParameterKind.positional_only: Parameter.POSITIONAL_ONLY,
    griffe.ParameterKind.positional_or_keyword: Parameter.POSITIONAL_OR_KEYWORD,
    griffe.ParameterKind.var_positional: Parameter.VAR_POSITIONAL,
    griffe.ParameterKind.keyword_only: Parameter.KEYWORD_ONLY,
    griffe.ParameterKind.var_keyword: Parameter.VAR_KEYWORD,
}
_NOT_FOR_CALLERS = {"__all__", "__slots__", "__init__", "__post_init__", "__init_subclass__"}
_UNRESOLVED = (KeyError, ValueError, griffe.AliasResolutionError, griffe.CyclicAliasError)


class Source:
    def __init__(self, folder, packages):
        """Give the lowest package first, so that a dataclass finds the fields of its bases."""
        loader = griffe.GriffeLoader(search_paths=[folder], allow_inspection=False)
        self.packages = [loader.load(name, try_relative_path=False) for name in packages]
        loader.resolve_aliases(implicit=True, external=False)
        self._modules = loader.modules_collection

    def modules(self):
        """Every public module. A migration is Django's to call."""
        waiting = list(self.packages)
        for module in waiting:
            yield module
            waiting += [
                each
                for name, each in sorted(module.members.items())
                if not each.is_alias and each.is_module
                if not name.startswith("_") and name != "migrations"
            ]

    def find(self, path):
        """What a dotted path stands for, or None if that is not defined in these packages."""
        with suppress(*_UNRESOLVED):
            package, *names = path.split(".")
            found = self._modules[package]
            for name in names:
                found = self.member(found, name)
            return found
        return None

    def member(self, owner, name):
        """What `owner.name` stands for, through imports, inheritance and `Old = New`."""
        found = None if owner is None else members_of(owner).get(name)
        seen = set()
        while found is not None and found.path not in seen:
            seen.add(found.path)
            if found.is_alias:
                return self.find(found.target_path)
            target = self._named_by(found)
            if target is None:
                return found
            found = target
        return found

    def _named_by(self, attribute):
        value = attribute.value if attribute.is_attribute else None
        if not isinstance(value, griffe.ExprName | griffe.ExprAttribute):
            return None
        path = value.canonical_path
        return None if path == attribute.path else self.find(path)


def members_of(owner):
    if not owner.is_class:
        return owner.members
    return {name: each for cls in (*owner.mro()[::-1], owner) for name, each in cls.members.items()}


def public_names(owner):
    """The names that a module or class offers. What a module only imports for itself is not one."""
    for name, each in members_of(owner).items():
        is_special = name.startswith("__") and name.endswith("__")
        if (name.startswith("_") and not is_special) or name in _NOT_FOR_CALLERS:
            continue
        if each.is_alias:
            if owner.is_module and (each.is_exported or _is_offered_again(owner, name)):
                yield name
        elif each.runtime and not each.is_module:
            yield name


def _is_offered_again(module, name):
    return f" {name} as {name}" in module.source


def parameters_of(defined):
    """What a call of a function or class takes, less `self`. None if a library decides that."""
    if defined.is_class:
        if (constructor := members_of(defined).get("__init__")) is not None:
            return parameters_of(constructor) if constructor.is_function else None
        if any(str(base).endswith("NamedTuple") for base in defined.bases):
            return [
                _parameter(name, Parameter.POSITIONAL_OR_KEYWORD, each.value)
                for name, each in defined.members.items()
                if each.is_attribute and "property" not in each.labels
            ]
        return None if any(_has_a_library_base(c) for c in (defined, *defined.mro())) else []
    taken = [_parameter(p.name, _KINDS[p.kind], p.default) for p in defined.parameters]
    return without_self(taken) if is_bound(defined) else taken


def is_bound(function):
    return function.parent.is_class and "staticmethod" not in function.labels


def without_self(parameters):
    return parameters if not parameters or is_variadic(parameters[0]) else parameters[1:]


def _has_a_library_base(cls):
    bases = [base for base in cls.bases if not str(base).startswith("Generic[")]
    return len(bases) > len(cls.resolved_bases)


def _parameter(name, kind, default):
    parameter = Parameter(name, kind)
    return (
        parameter if default is None or is_variadic(parameter) else parameter.replace(default=...)
    )
