"""A path, a file's content or a pandas DataFrame, as the bytes that the readers take."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    import pandas

Given: TypeAlias = "str | os.PathLike[str] | bytes | pandas.DataFrame"


def is_frame(given: object) -> bool:
    """Whoever has a DataFrame has loaded pandas."""
    return "pandas" in sys.modules and isinstance(given, sys.modules["pandas"].DataFrame | sys.modules["pandas"].Series)


def bytes_of(given: Given) -> bytes:
    if isinstance(given, bytes):
        return given
    if isinstance(given, str | os.PathLike):
        return Path(given).read_bytes()
    if not is_frame(given):
        raise TypeError(f"expected a path, a file's bytes or a DataFrame, not a {type(given).__name__}")
    return _as_csv(given)


def _as_csv(frame: "pandas.DataFrame") -> bytes:
    """An index is a column if it has a name, as after `groupby`. Columns that are only numbered have no headings."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    names = [" ".join(map(str, filter(None, name))) if isinstance(name, tuple) else name for name in frame.columns]
    is_headed = not all(isinstance(name, int) for name in names)
    text = frame.set_axis(names, axis=1).to_csv(index=any(frame.index.names), header=is_headed, sep="\t", na_rep="nan")
    return text.encode()
