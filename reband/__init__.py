"""The project: settings, URLs, the Celery app, the `reband` command and the demo."""
