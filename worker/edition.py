"""What the API and a worker must have in common. One that lacks a field would ignore it, and solve another gas."""

from lwcore import SOLVER_VERSION, __version__
from lwcore.requests.fields import FIELDS
from worker.records import content_id
from worker.store import FORMAT_VERSION

EDITION = content_id([__version__, SOLVER_VERSION, FORMAT_VERSION, sorted(FIELDS)])[:12]
