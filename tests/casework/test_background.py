import threading

import pytest
from celery import shared_task
from django.db import transaction

from casework.background import enqueue, workers_in_process


@shared_task(name="banding.tasks.bulk_job")
def bulk_job(step):
    step()


@shared_task
def timer_job(step):
    step()


@pytest.mark.django_db
def test_with_no_redis_a_bulk_job_or_a_failure_still_holds_up_no_timer(
    django_capture_on_commit_callbacks,
):
    timer_ran, job_finished = threading.Event(), threading.Event()
    with workers_in_process():
        with django_capture_on_commit_callbacks(execute=True):
            enqueue(bulk_job, lambda: timer_ran.wait(60) and job_finished.set())
            enqueue(timer_job, lambda: 1 / 0)
            enqueue(timer_job, timer_ran.set)
        assert job_finished.wait(30)


@pytest.mark.django_db
def test_a_task_is_dropped_with_the_transaction_that_asked_for_it(
    django_capture_on_commit_callbacks,
):
    ran = []
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            enqueue(timer_job, lambda: ran.append("rolled back"))
            transaction.set_rollback(True)
        enqueue(timer_job, lambda: ran.append("committed"))
    assert ran == ["committed"]
