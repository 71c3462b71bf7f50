"""The Celery workers: claim a job, run the engine, record. Internal: only `lexengine` is public."""
