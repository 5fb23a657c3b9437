"""What a fit returns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from lwclient.fitting.model import Signal
from lwclient.readers import Data
from lwclient.solve import Solve
from lwcore.requests.fields import Request

if TYPE_CHECKING:
    import pandas

UNLIKELY = 0.01  # a chi^2 that chance gives more rarely than this is taken for a misfit
CURVE_POINTS = 400
STEEP = 30  # a G(tau) that falls by more is drawn logarithmically
VERDICT = ("chi2", "degrees_of_freedom", "p_value", "describes_data")


def with_error(value: float, error: float) -> str:
    """To two digits of the error."""
    digits = min(1 - math.floor(math.log10(error or 1)), 12) if math.isfinite(error) else 0
    digits = min(0, max(digits, 1 - math.floor(math.log10(abs(value) or 1)))) if digits < 0 else digits
    if not error < 1e6:
        return f"{value:.4g} ± {error:.2g}"
    return f"{round(value, digits):.{max(digits, 0)}f} ± {round(error, digits):.{max(digits, 0)}f}"


@dataclass(frozen=True)
class Fit:
    parameters: dict[str, tuple[float, float]]  # each with its standard deviation
    chi2: float
    degrees_of_freedom: int
    p_value: float  # the chance of a worse fit, if the theory and the error bars are right
    warnings: list[str]
    notes: list[str] = field(repr=False)  # what was taken for what
    units: dict[str, str] = field(repr=False)  # of the parameters
    request: Request = field(repr=False)  # of the best gas
    data: Data = field(repr=False)  # the points that were used
    signal: Signal = field(repr=False)
    amplitude: float = field(repr=False)
    bias: float | None = field(repr=False)  # of a profile's T, as a share of the true one, where that is known
    _solve: Callable[[], Solve] = field(repr=False)
    _curve: Callable[[np.ndarray, np.ndarray], np.ndarray] = field(repr=False)

    @property
    def solve(self) -> Solve:
        """Of the best gas."""
        return self._solve()

    @property
    def describes_data(self) -> bool:
        return self.p_value >= UNLIKELY

    def curve(self, x: ArrayLike, which: ArrayLike = 0) -> np.ndarray:
        """The best gas's, in the data's units. `which` is an index of `data.curves`, or one for each point."""
        x = np.atleast_1d(np.asarray(x, float))
        return self._curve(x, np.broadcast_to(np.asarray(which, int), x.shape))

    def drawn(self) -> dict[str, Any]:
        """What a picture shows, fit for JSON: each curve's points, their residuals over their errors, and a line."""
        data, shown = self.data, np.unique(self.data.which)
        fine = np.union1d(np.linspace(data.x.min(), data.x.max(), CURVE_POINTS), data.x)
        lines = self.curve(np.tile(fine, len(shown)), np.repeat(shown, len(fine))).reshape(len(shown), -1)
        curves = []
        for index, line in zip(shown, lines, strict=True):
            x, values, errors = (it[data.which == index] for it in (data.x, data.values, data.errors))
            arrays = {"x": x, "values": values, "errors": errors, "fine_x": fine, "fine_values": line}
            arrays["residuals"] = (values - np.interp(x, fine, line)) / errors
            curves.append({"name": self._name(index), **{name: it.tolist() for name, it in arrays.items()}})
        x_label, y_label = self.signal.labels
        return {
            "x_label": x_label,
            "y_label": y_label if self.amplitude == 1 else data.label[:60] or "signal",
            "is_logarithmic": bool(data.axis == "time" and 0 < STEEP * lines.min() < lines.max()),
            "curves": curves,
        }

    def _name(self, index: int) -> str:
        momentum, part = self.data.curves[index]
        at = f"p = {momentum:.3g} k_F" if len({it.momentum for it in self.data.curves}) > 1 else ""
        return ", ".join(filter(None, [{"real": "Re G", "imaginary": "Im G", None: ""}[part], at])) or "data"

    def summary(self) -> dict[str, Any]:
        """Fit for JSON."""
        return self.numbers() | {"id": self.solve.id, "request": self.solve.request}

    def numbers(self) -> dict[str, Any]:
        """The summary without the best gas's id, for which it may have to be solved."""
        return {
            "parameters": {name: {"value": value, "error": error} for name, (value, error) in self.parameters.items()},
            **{name: getattr(self, name) for name in (*VERDICT, "warnings", "notes", "units", "bias", "request")},
        }


class Failure(NamedTuple):
    """Why one file of many has no fit."""

    error: Exception


@dataclass(frozen=True)
class Fits(Sequence[Fit | Failure]):
    """Of many files, in their order."""

    names: list[str]
    results: list[Fit | Failure]

    def __len__(self) -> int:
        return len(self.results)

    @overload
    def __getitem__(self, index: int) -> Fit | Failure: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Fit | Failure]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self.results[index]

    def __repr__(self) -> str:
        return f"<Fits of {len(self)} files, {sum(isinstance(it, Failure) for it in self.results)} failed>"

    def _repr_html_(self) -> str:
        return self.table().to_html()

    def summary(self) -> dict[str, Any]:
        """Fit for JSON."""
        found = [it.numbers() if isinstance(it, Fit) else {"error": str(it.error)} for it in self.results]
        return {"fits": [{"file": name, **it} for name, it in zip(self.names, found, strict=True)]}

    def table(self) -> "pandas.DataFrame":
        """A row for each file."""
        import pandas

        rows = [{"file": name, **_row(it)} for name, it in zip(self.names, self.results, strict=True)]
        table, last = pandas.DataFrame(rows), ["warnings", "error_message"]
        return table[[it for it in table.columns if it not in last] + last]


def _row(found: Fit | Failure) -> dict[str, Any]:
    if isinstance(found, Failure):
        return {"warnings": "", "error_message": str(found.error)}
    row: dict[str, Any] = {}
    for name, (value, error) in found.parameters.items():
        row |= {name: value, f"{name}_error": error}
        row |= {f"{name}_unit": found.units[name]} if name in ("centre", "zero", "background") else {}
    row |= {name: getattr(found, name) for name in VERDICT} | ({} if found.bias is None else {"bias_of_T": found.bias})
    return row | {"warnings": "; ".join(found.warnings), "error_message": ""}
