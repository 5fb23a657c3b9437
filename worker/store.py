"""Finished results: the source of truth, from which the broker's index can be rebuilt.

    lwspectra-store                    an empty file that tells the store from an empty folder in its place
    solves/ID/solve.json               the manifest: request, result, and a checksum for each file below
    solves/ID/ATTEMPT/dataset.zarr/    the tables
    solves/ID/ATTEMPT/state.{npz,json} all that lwcore needs to evaluate the solution or to start from it

Each attempt writes to a folder of its own and the manifest comes last, so a result appears whole or not at all.
"""

import hashlib
import io
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from lwcore import SOLVER_VERSION, __version__
from lwcore.outcome import Outcome
from lwcore.requests import answers
from worker import dataset
from worker.blobs import Blobs, StoreError
from worker.records import Solve
from worker.zarr_format import decode_array

FORMAT_VERSION = 2
DATASET = "dataset.zarr/"
MARKER = "lwspectra-store"


class StoreAwayError(StoreError):
    """Something else is where the store should be, as when a mount is lost."""


class UnreadableError(Exception):
    """One stored result or sweep cannot be used, while the store itself is well."""

    code: str
    verdict: str

    def record(self) -> dict[str, str]:
        return {"code": self.code, "message": self.verdict.format(self)}


class DamagedError(UnreadableError):
    """A stored file is missing, or is not what was written."""

    code, verdict = "damaged", "What was stored is damaged: {}. Restore it from a backup, or submit the request again."


class LaterFormatError(UnreadableError):
    """A later release wrote the file. It is left as it is."""

    code, verdict = "later_format", "A later release stored this: {}. Upgrade lwspectra on the server to read it."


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


class SavedState(NamedTuple):
    """The two files from which lwcore restores a solution."""

    arrays: bytes
    scalars: bytes
    lab: bytes = b"{}"  # from the result, for a state that was stored without its lab's scales

    def solution(self) -> Outcome:
        with np.load(io.BytesIO(self.arrays), allow_pickle=False) as arrays:
            return answers.restored(dict(arrays), json.loads(self.lab) | json.loads(self.scalars))


class Store:
    def __init__(self, blobs: Blobs, is_expected: Callable[[], bool] = lambda: False) -> None:
        """`is_expected` says whether a store is known to have been there, so that an empty place is not a new one."""
        self.blobs = blobs
        self._is_expected = is_expected
        self._was_seen = False

    def require_present(self) -> None:
        """Comes before each write, and before a missing file is believed."""
        if self.blobs.read(MARKER) is None:
            if self.blobs.children("solves"):
                with suppress(StoreError):  # a store without its marker is read all the same
                    self.blobs.write(MARKER, b"")
            elif not (self._was_seen or self._is_expected()):
                self.blobs.write(MARKER, b"")
            elif self.blobs.read(MARKER) is None:  # another part may have founded it a moment ago
                raise StoreAwayError(
                    "it is missing or empty, as when a mount is lost; bring it back, "
                    f"or create an empty file named {MARKER} in it to go on without the old results"
                )
        self._was_seen = True

    def check(self) -> None:
        """Raises StoreError unless a result can be written."""
        self.require_present()
        self.blobs.check("solves")

    def ids(self) -> list[str]:
        self.require_present()
        return self.blobs.children("solves")

    @staticmethod
    def files_of(solve: Solve, solution: Outcome, result: dict[str, Any]) -> dict[str, bytes]:
        attributes = {
            "format_version": FORMAT_VERSION,
            "id": solve.id,
            "request": solve.request,
            "result": result,
            "solver_version": SOLVER_VERSION,
            "lwspectra_version": __version__,
        }
        files = {DATASET + key: data for key, data in dataset.encode(solution, attributes).items()}
        arrays, scalars = solution.state()
        packed = io.BytesIO()
        np.savez(packed, allow_pickle=False, **arrays)
        return files | {"state.npz": packed.getvalue(), "state.json": _json(scalars)}

    def write_files(self, solve: Solve, solution: Outcome, result: dict[str, Any]) -> dict[str, str]:
        return self.add_files(solve, self.files_of(solve, solution, result))

    def add_files(self, solve: Solve, files: dict[str, bytes]) -> dict[str, str]:
        """Writes the files of one attempt, as yet unseen by readers, and gives their checksums."""
        self.require_present()
        self.blobs.add({f"solves/{solve.id}/{solve.attempt}/{key}": data for key, data in files.items()})
        return {key: checksum(data) for key, data in files.items()}

    def commit(self, manifest: Manifest) -> None:
        self.write_document(f"solves/{manifest.id}/solve.json", asdict(manifest))
        self._prune(manifest.id, keep=manifest.attempt)

    def discard(self, solve_id: str, attempt: str) -> None:
        self.blobs.remove_all(f"solves/{solve_id}/{attempt}")

    def delete(self, solve_id: str) -> None:
        """Leaves a note, so that readers can be told `gone` and not `never there`."""
        key, note = f"solves/{solve_id}/solve.json", {"id": solve_id, "deleted": True}
        self.require_present()
        try:
            self.write_document(key, note)
        except StoreError:  # on a full disk, the note needs the room that the result leaves
            self._prune(solve_id, keep=None)
            self.blobs.remove(key)
            with suppress(StoreError):
                self.write_document(key, note)
        else:
            self._prune(solve_id, keep=None)

    def _prune(self, solve_id: str, keep: str | None) -> None:
        for attempt in self.blobs.children(f"solves/{solve_id}"):
            if attempt != keep:
                self.discard(solve_id, attempt)

    def manifest(self, solve_id: str) -> Manifest | None:
        document = self.read_document(f"solves/{solve_id}/solve.json")
        if document is None:
            return None
        if document.get("id") != solve_id:
            raise DamagedError("solve.json belongs to another solve")
        if document.get("deleted"):
            raise DeletedError(solve_id)
        try:
            return Manifest(**{name: document[name] for name in Manifest.__annotations__})
        except KeyError as error:
            raise DamagedError(f"solve.json lacks {error}") from error

    def read(self, manifest: Manifest, key: str) -> bytes:
        """A file that the manifest lists; no other key reaches the blobs."""
        expected = manifest.files[key]
        data = self._read(f"solves/{manifest.id}/{manifest.attempt}/{key}")
        if data is None or checksum(data) != expected:
            raise DamagedError(f"{key} is missing" if data is None else f"{key} fails its checksum")
        return data

    def _read(self, key: str) -> bytes | None:
        if (data := self.blobs.read(key)) is None:
            self.require_present()
        return data

    def verify(self, manifest: Manifest) -> None:
        for key in manifest.files:
            self.read(manifest, key)

    def stamp(self, solve_id: str) -> str:
        """Changes when any file of the solve does, and costs one listing: it says when to verify again."""
        return checksum(_json(self.blobs.versions(f"solves/{solve_id}")))[:32]

    def size(self, solve_id: str) -> int:
        return self.blobs.size(f"solves/{solve_id}")

    def state(self, manifest: Manifest) -> SavedState:
        lab = _json({"lab": manifest.result["lab"]} if "lab" in manifest.result else {})
        return SavedState(self.read(manifest, "state.npz"), self.read(manifest, "state.json"), lab)

    def array(self, manifest: Manifest, name: str) -> np.ndarray:
        keys = [key for key in manifest.files if key.startswith(f"{DATASET}{name}/")]
        return decode_array({key.removeprefix(DATASET): self.read(manifest, key) for key in keys}, name)

    def write_document(self, key: str, content: dict[str, Any]) -> None:
        """A JSON file that carries its format version and its own checksum."""
        document = {"format_version": FORMAT_VERSION, **content}
        self.require_present()
        self.blobs.write(key, _json({**document, "checksum": checksum(_json(document))}))

    def read_document(self, key: str) -> dict[str, Any] | None:
        data, name = self._read(key), key.rpartition("/")[2]
        if data is None:
            return None
        try:
            document = dict(json.loads(data))
            intact = document.pop("checksum", None) == checksum(_json(document))
            is_later = (found := document.pop("format_version")) > FORMAT_VERSION
        except (ValueError, TypeError, KeyError, RecursionError):
            intact = False
        if not intact:
            raise DamagedError(f"{name} fails its checksum")
        if is_later:
            raise LaterFormatError(f"{name} has format version {found}, and this server reads {FORMAT_VERSION}")
        return document


def checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _json(content: object) -> bytes:
    return json.dumps(content, sort_keys=True, separators=(",", ":"), allow_nan=False).encode()
