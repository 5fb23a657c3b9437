"""Finished results: the source of truth, from which the broker's index can be rebuilt.

    solves/ID/solve.json               the manifest: request, result, and a checksum for each file below
    solves/ID/ATTEMPT/dataset.zarr/    the tables
    solves/ID/ATTEMPT/state.{npz,json} all that lwcore needs to evaluate the solution or to start from it

Each attempt writes to a folder of its own and the manifest comes last, so a result appears whole or not at all.
"""

import hashlib
import io
import json
from dataclasses import asdict, dataclass
from importlib.metadata import version
from typing import Any

import numpy as np

from lwcore import SOLVER_VERSION, Solution
from worker import dataset
from worker.blobs import Blobs, StoreError
from worker.records import Solve
from worker.zarr_format import decode_array

FORMAT_VERSION = 1
LWSPECTRA_VERSION = version("lwspectra")
DATASET = "dataset.zarr/"


class DamagedError(Exception):
    """A stored file is missing, or is not what was written."""


class DeletedError(Exception):
    """The result was removed on purpose."""


@dataclass(frozen=True)
class Manifest:
    id: str
    request: dict[str, Any]
    result: dict[str, Any]
    owner: str
    created: float
    started: float | None
    finished: float
    solver_version: str
    attempt: str
    files: dict[str, str]


class Store:
    def __init__(self, blobs: Blobs) -> None:
        self.blobs = blobs

    def ids(self) -> list[str]:
        return self.blobs.children("solves")

    def write_files(self, solve: Solve, solution: Solution, result: dict[str, Any]) -> dict[str, str]:
        """Writes the files of one attempt, as yet unseen by readers, and gives their checksums."""
        attributes = {
            "format_version": FORMAT_VERSION,
            "id": solve.id,
            "request": solve.request,
            "result": result,
            "solver_version": SOLVER_VERSION,
            "lwspectra_version": LWSPECTRA_VERSION,
        }
        files = {DATASET + key: data for key, data in dataset.encode(solution, attributes).items()}
        arrays, scalars = solution.state()
        packed = io.BytesIO()
        np.savez(packed, allow_pickle=False, **arrays)
        files |= {"state.npz": packed.getvalue(), "state.json": _json(scalars)}
        self.blobs.add({f"solves/{solve.id}/{solve.attempt}/{key}": data for key, data in files.items()})
        return {key: checksum(data) for key, data in files.items()}

    def commit(self, manifest: Manifest) -> None:
        self.write_document(f"solves/{manifest.id}/solve.json", asdict(manifest))
        self._prune(manifest.id, keep=manifest.attempt)

    def discard(self, solve_id: str, attempt: str) -> None:
        self.blobs.remove_all(f"solves/{solve_id}/{attempt}")

    def delete(self, solve_id: str) -> None:
        """Leaves a marker, so that readers can be told `gone` and not `never there`."""
        self.write_document(f"solves/{solve_id}/solve.json", {"id": solve_id, "deleted": True})
        self._prune(solve_id, keep=None)

    def _prune(self, solve_id: str, keep: str | None) -> None:
        for attempt in self.blobs.children(f"solves/{solve_id}"):
            if attempt != keep:
                self.discard(solve_id, attempt)

    def manifest(self, solve_id: str) -> Manifest | None:
        document = self.read_document(f"solves/{solve_id}/solve.json")
        if document is None:
            return None
        if document["id"] != solve_id:
            raise DamagedError("solve.json belongs to another solve")
        if document.get("deleted"):
            raise DeletedError(solve_id)
        return Manifest(**document)

    def read(self, manifest: Manifest, key: str) -> bytes:
        """A file that the manifest lists; no other key reaches the blobs."""
        expected = manifest.files[key]
        data = self.blobs.read(f"solves/{manifest.id}/{manifest.attempt}/{key}")
        if data is None or checksum(data) != expected:
            raise DamagedError(f"{key} is missing" if data is None else f"{key} fails its checksum")
        return data

    def verify(self, manifest: Manifest) -> None:
        for key in manifest.files:
            self.read(manifest, key)

    def stamp(self, solve_id: str) -> str:
        """Changes when any file of the solve does, and costs one listing: it says when to verify again."""
        return checksum(_json(self.blobs.versions(f"solves/{solve_id}")))[:32]

    def solution(self, manifest: Manifest) -> Solution:
        with np.load(io.BytesIO(self.read(manifest, "state.npz")), allow_pickle=False) as arrays:
            return Solution.from_state(dict(arrays), json.loads(self.read(manifest, "state.json")))

    def array(self, manifest: Manifest, name: str) -> np.ndarray:
        keys = [key for key in manifest.files if key.startswith(f"{DATASET}{name}/")]
        return decode_array({key.removeprefix(DATASET): self.read(manifest, key) for key in keys}, name)

    def write_document(self, key: str, content: dict[str, Any]) -> None:
        """A JSON file that carries its format version and its own checksum."""
        document = {"format_version": FORMAT_VERSION, **content}
        self.blobs.write(key, _json({**document, "checksum": checksum(_json(document))}))

    def read_document(self, key: str) -> dict[str, Any] | None:
        data = self.blobs.read(key)
        if data is None:
            return None
        try:
            document = dict(json.loads(data))
            intact = document.pop("checksum", None) == checksum(_json(document))
        except (ValueError, TypeError):
            intact = False
        if not intact:
            raise DamagedError(f"{key.rpartition('/')[2]} fails its checksum")
        if (found := document.pop("format_version")) > FORMAT_VERSION:
            raise StoreError(f"{key} has format version {found}: upgrade lwspectra, which reads {FORMAT_VERSION}")
        return document


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _json(content: object) -> bytes:
    return json.dumps(content, sort_keys=True, separators=(",", ":"), allow_nan=False).encode()
