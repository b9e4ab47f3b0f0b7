"""Long work: batches, threads, caches and Celery."""
