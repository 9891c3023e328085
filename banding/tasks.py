from celery import shared_task

from casework.background import BULK_QUEUE


@shared_task(queue=BULK_QUEUE)
def run_job(job_id: int) -> None:
    from banding.jobs.runner import work_on  # Only a process that runs a job needs DuckDB.

    work_on(job_id)
