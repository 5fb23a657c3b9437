"""Access keys. The file holds only their hashes; a key has 256 random bits, so a fast hash is enough."""

import fcntl
import hashlib
import json
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from worker.blobs.flushing import sync
from worker.blobs.folder import replace_file
from worker.settings import SetupError

NAME_PATTERN = re.compile(r"\w[\w.@-]{0,63}")


@dataclass(frozen=True)
class Key:
    name: str
    admin: bool = False
    sha256: str = ""
    created: str = ""
    revoked: bool = False  # a revoked key stays on file, so that revoking the last one does not open the server

    def __str__(self) -> str:
        return self.name or "the local user"


class KeyFile:
    def __init__(self, data: Path) -> None:
        self.path = data / "keys.json"
        self._version: tuple[int, int] | None = None
        self._keys: list[Key] = []

    def read(self) -> list[Key]:
        """Looks at the file each time, so that a change holds at once in a running server."""
        try:
            stat = self.path.stat()
            if (version := (stat.st_ino, stat.st_ctime_ns)) != self._version:
                self._keys = [Key(**key) for key in json.loads(self.path.read_bytes())["keys"]]
                self._version = version
        except (FileNotFoundError, NotADirectoryError):
            return []
        except (OSError, ValueError, TypeError, KeyError) as error:
            raise SetupError(f"cannot read the keys in {self.path}: {error}") from error
        return self._keys

    def find(self, secret: str) -> Key | None:
        digest = _hash(secret)
        return next(
            (key for key in self.read() if secrets.compare_digest(key.sha256, digest) and not key.revoked), None
        )

    def add(self, name: str, admin: bool) -> str:
        if not NAME_PATTERN.fullmatch(name):
            raise SetupError(f"a key's name has up to 64 letters, digits and . _ @ -, so {name!r} will not do")
        secret = f"lws_{secrets.token_urlsafe(32)}"
        with self._editing() as keys:
            if any(key.name == name and not key.revoked for key in keys):
                raise SetupError(f"{name} has a key already; to replace it, first run `lwspectra keys revoke {name}`")
            keys.append(Key(name, admin, _hash(secret), datetime.now(UTC).date().isoformat()))
        return secret

    def revoke(self, name: str) -> None:
        with self._editing() as keys:
            if not any(key.name == name and not key.revoked for key in keys):
                raise SetupError(f"{self.path} holds no valid key named {name!r}; see `lwspectra keys list`")
            keys[:] = [replace(key, revoked=True) if key.name == name else key for key in keys]

    @contextmanager
    def _editing(self) -> Iterator[list[Key]]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            owner, mode = self._ownership()
            flags = os.O_WRONLY | os.O_CREAT | os.O_NOFOLLOW
            with open(os.open(self.path.with_suffix(".lock"), flags, 0o600), "w") as lock:
                if owner:
                    os.fchown(lock.fileno(), *owner)
                fcntl.flock(lock, fcntl.LOCK_EX)
                keys = list(self.read())
                yield keys
                content = json.dumps({"keys": [asdict(key) for key in keys]}, indent=1)
                replace_file(self.path, content.encode(), mode, owner)
                sync(self.path.parent)
        except OSError as error:
            raise SetupError(f"cannot write {self.path}: {error.strerror}; run this as the server's user") from error

    def _ownership(self) -> tuple[tuple[int, int] | None, int]:
        """Whoever edits the keys, the server must still read them: the owner and the mode to give the file."""
        folder = self.path.parent
        found = [path.stat() for path in (self.path, folder / "serve.lock", folder / "store", folder) if path.exists()]
        mode = found[0].st_mode & 0o777 if self.path.exists() else 0o600
        if server := next((it for it in found if it.st_uid != 0), None):
            if server.st_uid != os.geteuid():
                return (server.st_uid, server.st_gid), mode  # only root may, so any other user is refused
            return ((-1, server.st_gid) if mode & 0o070 else None), mode
        if os.geteuid() != 0:
            return None, mode
        group = next((it.st_gid for it in found if it.st_gid != 0), 0)  # a folder of root's, shared with the server
        return (0, group), mode | (0o040 if group else 0)


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
