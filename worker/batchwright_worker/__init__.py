"""The Celery app that runs Batchwright's jobs."""
