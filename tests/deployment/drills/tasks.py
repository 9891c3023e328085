import time

from celery import shared_task
from django.conf import settings

from casework.background import enqueue

CASE_TEXT = "The second furnace was taken out"


@shared_task(name="banding.tasks.endless_job")
def endless_job():
    (settings.DATA_DIR / "job-began").touch()
    time.sleep(3600)


@shared_task
def faulty_job(words):
    raise ValueError(words)


def queue_jobs():
    for _ in range(3):
        enqueue(endless_job)
    enqueue(faulty_job, CASE_TEXT)
