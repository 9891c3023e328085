from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CaseworkConfig(AppConfig):
    name = "casework"

    def ready(self) -> None:
        import_module("casework.converters")
        autodiscover_modules("kind")
        import_module("casework.checks")
