"""The points of a sweep, from a list, a table or a grid, as the body of a request."""

import itertools
import math
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

from lwclient.errors import EmptyShareError, InvalidRequestError
from lwclient.readers import TableRow, read_table
from lwclient.readers.frames import bytes_of, is_frame
from lwcore.requests.fields import with_finite_coupling

if TYPE_CHECKING:
    import pandas

Points: TypeAlias = "Iterable[Mapping[str, Any]] | pandas.DataFrame | str | os.PathLike[str] | bytes"
MOST_POINTS = 1_000_000  # of a grid that is shared out; far past what a thousand jobs solve


@dataclass(frozen=True)
class SweepBody:
    json: dict[str, Any]
    rows: Sequence[TableRow] = ()  # of the table that it came from
    taken: Mapping[str, str] = field(default_factory=dict)  # likewise

    @classmethod
    def of(
        cls,
        points: Any,
        vary: Mapping[str, Any] | None,
        columns: str | Sequence[str] | None,
        base: Mapping[str, Any],
        carry: Sequence[str] = (),
        keep_going: bool = False,
    ) -> "SweepBody":
        if (points is None) == (vary is None):
            raise InvalidRequestError("a sweep needs either points or vary, and not both")
        is_table = isinstance(points, str | os.PathLike | bytes) or is_frame(points)
        if (columns is not None or carry) and not is_table:
            raise InvalidRequestError(
                f"{'carry' if carry else 'columns'} names those of a table, but no table is given"
            )
        if vary is not None:
            return cls({"base": with_finite_coupling(base), "vary": vary})
        if not is_table:
            return cls({"points": [_filled(base, request) for request in points]})
        # A missing value of a DataFrame is an empty cell.
        data = bytes_of(points.astype(object).fillna("") if is_frame(points) else points)
        table = read_table(data, columns, base=base, carry=carry, keep_going=keep_going)
        for note in table.notes:
            warnings.warn(note, stacklevel=3)
        carried = {"carried": table.carried} if table.carried else {}
        return cls({"points": [_filled(base, row.request) for row in table.rows], **carried}, table.rows, table.taken)

    def share(self, index: int, count: int) -> "SweepBody":
        """Points that stand together in the order given, since those are usually each other's best seeds."""
        if not (isinstance(index, int) and isinstance(count, int) and 1 <= index <= count):
            raise InvalidRequestError(f"a part is I of N, with I from 1 to N, not {index} of {count}")
        points = self.json["points"] if "points" in self.json else self._grid()
        own = slice(len(points) * (index - 1) // count, len(points) * index // count)
        if points and not points[own]:
            raise EmptyShareError(f"part {index} of {count} holds none of the {len(points)} points")
        carried = {heading: texts[own] for heading, texts in self.json.get("carried", {}).items()}
        return SweepBody(
            {"points": points[own], **({"carried": carried} if carried else {})}, self.rows[own], self.taken
        )

    def _grid(self) -> list[dict[str, Any]]:
        base, vary = self.json["base"], self.json["vary"]
        if not all(hasattr(it, "__len__") and not isinstance(it, str) for it in vary.values()):
            raise InvalidRequestError("vary takes a list of values for each name")
        if (count := math.prod(map(len, vary.values()))) > MOST_POINTS:
            raise InvalidRequestError(f"the grid has {count} points, and the limit is {MOST_POINTS}")
        return [base | dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values())]


def _filled(base: Mapping[str, Any], request: Mapping[str, Any]) -> dict[str, Any]:
    filled = {**base, **request}
    if base.get("grid") and request.get("grid"):
        filled["grid"] = {**base["grid"], **request["grid"]}
    return with_finite_coupling(filled)
