"""A broker's files after a power cut: what is damaged is set aside, and what is whole is kept."""

import logging
import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

log = logging.getLogger("lwspectra")

FILES = "appendonlydir"
# What Valkey writes to its log before it ends for damage, and not for a full disk or a lack of rights.
DAMAGE = re.compile(
    r"Bad file format|Unexpected end of file|Unknown command|FATAL AOF MANIFEST|Invalid AOF manifest|empty AOF manifest"
    r"|Error reading the RDB base|Wrong signature|Wrong RDB checksum|RDB CRC error|Internal error in RDB|Short read or"
    r"|truncated file is not the last|append log file .* doesn't exist"
)


class Salvage:
    """Is called before each start of the broker."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._log_size: int | None = None  # at the last start
        self._has_failed = False

    def can_help(self) -> bool:
        return self._has_found_damage() and not self._has_failed

    def _has_found_damage(self) -> bool:
        with suppress(OSError), (self._folder / "valkey.log").open("rb") as file:
            file.seek(self._log_size or 0)
            return self._log_size is not None and bool(DAMAGE.search(file.read().decode(errors="replace")))
        return False

    def __call__(self) -> None:
        is_damaged = self._has_found_damage()
        try:
            journals = sorted((self._folder / FILES).glob("*.incr.aof"), key=lambda it: (len(it.name), it.name))
            # Zeros inside the last value could pass for data, so those are not left to Valkey to find.
            if journals and (is_damaged or _ends_in_zero(journals[-1])) and self._cut(journals[-1]):
                is_damaged = False
            if is_damaged:
                aside = (self._folder / FILES).rename(self._place_aside() / FILES)
                log.error(
                    "the broker's files are damaged, and now in %s; results are indexed anew from the store", aside
                )
        except OSError as error:
            log.error("the broker's damaged files cannot be set aside: %s", error)
            self._has_failed = True
        self._log_size = 0
        with suppress(OSError):
            self._log_size = (self._folder / "valkey.log").stat().st_size

    def _cut(self, journal: Path) -> bool:
        with journal.open("rb") as file:
            whole = _whole_length(file)
        if lost := journal.stat().st_size - whole:
            copy = shutil.copy(journal, self._place_aside())
            os.truncate(journal, whole)
            log.error("the last %d bytes of the broker's file were damaged and are cut off; %s is a copy", lost, copy)
        return bool(lost)

    def _place_aside(self) -> Path:
        return Path(tempfile.mkdtemp(prefix=time.strftime("damaged-%Y-%m-%d-"), dir=self._folder))


def _ends_in_zero(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1, 0))
        return file.read() == b"\0"


def _whole_length(file: BinaryIO) -> int:
    """Up to the end of the last command that is whole, and no part of an unfinished transaction."""
    length, is_in_transaction = 0, False
    with suppress(ValueError):
        while True:
            words = [_word(file) for _ in range(_count(file, b"*"))]
            is_in_transaction = {b"MULTI": True, b"EXEC": False}.get(b"".join(words[:1]).upper(), is_in_transaction)
            length = length if is_in_transaction else file.tell()
    return length


def _count(file: BinaryIO, mark: bytes) -> int:
    if not (line := re.fullmatch(re.escape(mark) + rb"(\d{1,9})\r\n", file.readline(16))):
        raise ValueError
    return int(line[1])


def _word(file: BinaryIO) -> bytes:
    word = file.read(_count(file, b"$"))
    if file.read(2) != b"\r\n" or b"\0" in word:  # all that lwspectra and Celery write is text
        raise ValueError
    return word
