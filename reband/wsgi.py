import os

from django.core.wsgi import get_wsgi_application

from reband.commands import quick_imports

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reband.settings")
with quick_imports():
    application = get_wsgi_application()
