from django.conf import settings
from django.db import models
from viewflow.workflow.models import Process


class Notice(Process):
    issued_date = models.DateField(null=True)


class Event(models.Model):
    notice = models.ForeignKey(Notice, on_delete=models.PROTECT)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="+")
    summary = models.TextField()


class Due(models.Model):
    notice = models.ForeignKey(Notice, on_delete=models.PROTECT)
    due_date = models.DateField()
    closed_date = models.DateField(null=True)


class Mail(models.Model):
    notice = models.ForeignKey(Notice, on_delete=models.PROTECT)
    to = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="+")
    body = models.TextField()
