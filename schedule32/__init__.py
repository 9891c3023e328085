"""The rules, as pure functions and frozen dataclasses: no Django, no clock, no I/O."""
