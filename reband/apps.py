from importlib import import_module

from django.apps import AppConfig


class RebandConfig(AppConfig):
    name = "reband"

    def ready(self) -> None:
        # Not in the package's __init__, which would slow the commands that need no Django.
        import_module("reband.celery")
