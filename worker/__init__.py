"""Jobs, their queue, the Celery worker that solves them, and the store that keeps the results."""
