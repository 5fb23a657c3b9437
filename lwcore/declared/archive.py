"""One result in one file: numpy's zip of arrays, with the state's JSON values as one more entry."""

import json
import os
import secrets
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from lwcore.model.version import SOLVER_VERSION, __version__
from lwcore.numerics.arrays import Floats

FORMAT_VERSION = 2  # of the state inside, which is that of the store
ENTRY = "lwspectra.json"


def write(path: str | os.PathLike[str], arrays: dict[str, Floats], attrs: dict[str, Any]) -> None:
    """The file appears whole or not at all, under this very name."""
    target = Path(path).expanduser().resolve()
    about = {"format_version": FORMAT_VERSION, "lwspectra_version": __version__, "solver_version": SOLVER_VERSION}
    entries: dict[str, Any] = {ENTRY: np.frombuffer(json.dumps({**about, "state": attrs}).encode(), np.uint8), **arrays}
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
    try:
        with draft.open("wb") as file:
            np.savez_compressed(file, **entries)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def read(path: str | os.PathLike[str]) -> tuple[dict[str, Floats], dict[str, Any]]:
    with Path(path).expanduser().open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as entries:
                arrays = dict(entries)
            about = json.loads(arrays.pop(ENTRY).tobytes())
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError) as error:
            message = f"{path} is damaged, or was not written by the `save` of a Solution, a Cloud or a Quench"
            raise ValueError(f"{message}; what `fetch` writes opens with xarray or numpy") from error
    if about["format_version"] > FORMAT_VERSION:
        raise ValueError(f"{path} was saved by lwspectra {about['lwspectra_version']}; upgrade to read it")
    return arrays, about["state"]
