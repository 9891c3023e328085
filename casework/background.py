"""Running a Celery task without making anyone wait for it."""

import logging
import os
import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from django.conf import settings
from django.db import close_old_connections, connections, transaction

_logger = logging.getLogger(__name__)
_Job = Callable[[], None]
_lanes: dict[str, "queue.SimpleQueue[_Job | None]"] = {}


def enqueue(task: Any, *args: Any, **kwargs: Any) -> None:
    """Run a task once the current transaction commits. Never raises, never waits for Redis.

    This is only a nudge: Redis may be down, or lose what it holds. Record the work in the
    database first, let the sweep find what was left undone, and make the task safe to repeat.
    """
    transaction.on_commit(partial(_dispatch, task, args, kwargs))


def run_here(task: Any, *args: Any, **kwargs: Any) -> None:
    """Run a task on this thread, and log a failure as a worker would."""
    try:
        task(*args, **kwargs)
    except Exception:
        _logger.exception("Task %s failed", task.name)


@contextmanager
def workers_in_process() -> Iterator[None]:
    """Stand in for Celery's workers, with a thread a queue so that bulk jobs delay nothing else."""
    for name in settings.CELERY_TASK_QUEUES:
        _lanes[name] = queue.SimpleQueue()
        threading.Thread(target=_work, args=(_lanes[name],), name=name, daemon=True).start()
    try:
        yield
    finally:
        while _lanes:
            _lanes.popitem()[1].put(None)


def _work(lane: "queue.SimpleQueue[_Job | None]") -> None:
    while job := lane.get():
        close_old_connections()
        job()
    connections.close_all()


def _dispatch(task: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
    if settings.CELERY_BROKER_URL:
        _publisher(os.getpid()).submit(_publish, task, args, kwargs)
    elif lane := _lanes.get(task.app.amqp.router.route({}, task.name)["queue"].name):
        lane.put(partial(run_here, task, *args, **kwargs))
    else:
        run_here(task, *args, **kwargs)


@cache
def _publisher(process_id: int) -> ThreadPoolExecutor:
    """One for each process, because threads do not survive a fork."""
    return ThreadPoolExecutor(max_workers=1, thread_name_prefix="publisher")


def _publish(task: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
    try:
        with task.app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            task.apply_async(args, kwargs, connection=broker, retry=False)
    except Exception as error:
        _logger.warning("Redis did not take %s (%s). The sweep will catch up.", task.name, error)
