"""A solve as the broker records it, and what its normalised request means to lwcore."""

import hashlib
import json
import re
from dataclasses import dataclass
from typing import Any, Literal, get_args

from lwcore import SOLVER_VERSION
from lwcore.requests.fields import Request as Request
from lwcore.requests.fields import gas_of as gas_of
from lwcore.requests.results import completed

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
STATUSES: tuple[Status, ...] = get_args(Status)
DELETED = "deleted"  # recorded like a status, but users see it as 410 Gone
ID_PATTERN = re.compile("[0-9a-f]{32}")


@dataclass(frozen=True)
class Solve:
    id: str
    status: str
    request: Request
    owner: str = ""
    attempts: int = 0
    created: float = 0.0
    started: float | None = None
    finished: float | None = None
    progress: dict[str, Any] | None = None
    result: dict[str, Any] | None = None
    error: dict[str, Any] | None = None
    attempt: str = ""  # names the attempt that holds the lease; only that one may end the solve
    stamp: str = ""  # the store's stamp when the result was last known to be whole
    solver_version: str = "1"  # a record without it is of version 1

    @classmethod
    def from_fields(cls, solve_id: str, fields: dict[str, str]) -> "Solve":
        values: dict[str, Any] = {"request": {}}  # a deleted solve has none
        values |= {
            name: fields[name] for name in ("status", "owner", "attempt", "stamp", "solver_version") if name in fields
        }
        names = ("request", "attempts", "created", "started", "finished", "progress", "result", "error")
        values |= {name: json.loads(fields[name]) for name in names if name in fields}
        if values.get("result"):
            values["result"] = completed(values["result"], values["request"])
        return cls(id=solve_id, **values)

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")


def id_in(member: str) -> str:
    """The id with which a key, or a member of one of the broker's sorted sets, ends."""
    return member[-32:]


def content_id(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]


def solve_id_of(request: Request) -> str:
    return content_id([SOLVER_VERSION, request])
