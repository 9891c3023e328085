import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

from reband.commands import quick_imports

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reband.settings")
with quick_imports():
    application = get_wsgi_application()
    import_module("casework.checks").refuse_to_start_on_errors()
