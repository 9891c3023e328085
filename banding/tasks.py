from celery import shared_task


@shared_task
def run_job(job_id: int) -> None:
    from banding.jobs.runner import work_on  # Only a process that runs a job needs DuckDB.

    work_on(job_id)
