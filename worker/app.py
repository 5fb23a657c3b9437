"""For Celery's own tools, with LWSPECTRA_BROKER_URL set: `celery -A worker.app inspect active`."""

from worker.settings import broker_url
from worker.tasks import celery_app

app = celery_app(broker_url())
