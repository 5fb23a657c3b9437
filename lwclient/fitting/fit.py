"""From data to the best gas: read them, tell their signal, search, and judge."""

import functools
import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np

from lwclient.errors import FitWarning, InvalidRequestError, SolveFailedError
from lwclient.fitting import GREEN, PROFILES, RF, SIGNALS, green, isotherm, rf, thermometry
from lwclient.fitting.model import Model
from lwclient.fitting.options import Options, listed
from lwclient.fitting.result import Failure, Fit, Fits
from lwclient.fitting.sample import as_arrays
from lwclient.fitting.search import Lattice, warnings_of, with_scatter
from lwclient.fitting.slices import is_on_matsubara_axis
from lwclient.fitting.theory import Submit, Theory
from lwclient.fitting.verdict import judged
from lwclient.readers import Data, FileFormatError, read_data
from lwclient.readers.alf import momentum_of_folder
from lwclient.readers.data import read_matrix
from lwclient.readers.frames import bytes_of
from lwclient.readers.points import Curve

if TYPE_CHECKING:
    from lwclient.readers.frames import Given

__all__ = ["Failure", "Fit", "Fits", "fit"]

Source: TypeAlias = "Data | Given"
OF_GREEN = {"beta", "p_over_kF", "kF", "dtau"}  # options that only a Green's function has
ONE_FILES_FAULT = (
    InvalidRequestError,
    FileFormatError,
    SolveFailedError,
    FileNotFoundError,
    IsADirectoryError,
    PermissionError,
)


@overload
def fit(submit: Submit, data: "Source", signal: str | None = None, **options: Any) -> Fit: ...
@overload
def fit(
    submit: Submit, data: "list[Source] | tuple[Source, ...]", signal: str | None = None, **options: Any
) -> Fit | Fits: ...
def fit(submit: Submit, data: Any, signal: str | None = None, **options: Any) -> Fit | Fits:
    """`options` holds those of docs/fitting.md, and the fields of a request. No option's text is opened as a file.

    A list of data gives `Fits`, unless they are the momenta of one Green's function, which are fitted together.
    """
    options, theory = {name: it for name, it in options.items() if it is not None}, Theory(submit)
    Options({"signal": signal}).choice("signal", SIGNALS)
    sources = list(data) if isinstance(data, list | tuple) else [data]
    covariances = _covariances(options.pop("covariance", None), len(sources))
    if not isinstance(data, list | tuple) or is_joint(len(sources), options):
        found = _fitted(theory, sources, covariances, signal, options, solves_best=True)
        for message in found.warnings:
            warnings.warn(message, FitWarning, stacklevel=3)
        return found

    results: list[Fit | Failure] = []
    for source, covariance in zip(sources, covariances, strict=True):
        try:
            results.append(_fitted(theory, [source], [covariance], signal, options, solves_best=False))
        except ONE_FILES_FAULT as error:
            results.append(Failure(error))
    if not any(isinstance(it, Fit) for it in results):
        raise next((it.error for it in results if isinstance(it, Failure)), InvalidRequestError("no data are given"))
    names = [os.fspath(it) if isinstance(it, str | os.PathLike) else str(index + 1) for index, it in enumerate(sources)]
    for name, result in zip(names, results, strict=True):
        for message in result.warnings if isinstance(result, Fit) else [f"no fit: {result.error}"]:
            warnings.warn(f"{name}: {message}", FitWarning, stacklevel=3)
    return Fits(names, results)


def is_joint(files: int, options: dict[str, Any]) -> bool:
    """Whether they are the momenta of one Green's function."""
    return files > 1 and ("kF" in options or len(listed(options.get("p_over_kF", []))) == files)


def _covariances(given: Any, count: int) -> list[Any]:
    """One for each file: a matrix, or the bytes of its file."""
    if given is None or count == 1:
        is_listed = (
            isinstance(given, list | tuple)
            and len(given) == 1
            and (isinstance(given[0], bytes) or np.ndim(given[0]) == 2)
        )
        return [given[0] if is_listed else given] * count
    if not isinstance(given, list | tuple | np.ndarray) or len(given) != count:
        raise InvalidRequestError(f"{count} files need as many covariances, in their order")
    return list(given)


def _fitted(
    theory: Theory,
    sources: Sequence["Source"],
    covariances: Sequence[Any],
    signal: str | None,
    given: dict[str, Any],
    solves_best: bool,
) -> Fit:
    options = Options(given)
    is_green = signal in GREEN or (signal is None and bool(given.keys() & OF_GREEN))
    reading = _columns(options.left.pop("columns", None)), options.left.pop("array", None), is_green
    bins = options.number("bins", positive=True)
    files = [_read(source, covariance, bins, *reading) for source, covariance in zip(sources, covariances, strict=True)]
    try:
        model = _model(_signal(signal, files[0], is_green, given.get("beta")), files, options)
    except InvalidRequestError as error:
        read = f" ({files[0].notes[0]})" if files[0].notes else ""
        raise InvalidRequestError(f"{error}{read}", error.code, error.details) from None
    least = 0 if model.name == "rf_tail" and model.sample.noise.source != "scatter" else 1
    if model.freedom < least:
        raise InvalidRequestError(f"{model.sample.count} points are too few for {len(model.free)} free parameter(s)")
    search = functools.partial(isotherm.search, theory) if isotherm.applies(model) else Lattice(theory, model)
    model, best = with_scatter(search, model)
    if solves_best:
        best = replace(best, of_theory=warnings_of(best.solve()))
    return judged(model, best)


def _columns(given: Any) -> list[int | str] | None:
    if given is None:
        return None
    if not isinstance(given, str):
        return listed(given)
    numbers = given.replace(",", " ").split()
    return [*numbers] if all(it.isdecimal() for it in numbers) else [it.strip() for it in given.split(",")]


def _read(
    source: "Source", covariance: Any, bins: float | None, columns: list[int | str] | None, array: Any, is_green: bool
) -> Data:
    data = source if isinstance(source, Data) else read_data(bytes_of(source), columns, array and str(array), is_green)
    if isinstance(source, str | os.PathLike) and (momentum := momentum_of_folder(Path(source).resolve())) is not None:
        data = replace(data, curves=(Curve(momentum),), momentum_unit="lattice") if len(data.curves) == 1 else data
    if bins is not None:
        if bins != int(bins) or (data.samples is not None and bins != data.bins):
            raise InvalidRequestError(f"bins is given as {bins:g}, but must be a whole number, and that of the file")
        data = replace(data, bins=int(bins))
    if covariance is not None:
        if data.samples is not None:
            raise InvalidRequestError("the file holds the bins, which give their own covariance; leave that out")
        data = replace(data, covariance=read_matrix(covariance) if isinstance(covariance, bytes) else covariance)
    return as_arrays(data)


def _signal(given: str | None, data: Data, is_green: bool, beta: Any) -> str:
    """A file that plainly holds another signal is refused."""
    is_matsubara = is_on_matsubara_axis(data, beta if isinstance(beta, int | float) else data.beta)
    if data.axis == "position" and given not in PROFILES:
        raise InvalidRequestError(
            "the axis is a position, so this is a density profile: give --signal axial_density or column_density, "
            "and the trap's frequencies"
        )
    if given and given != "green_matsubara" and is_matsubara and (data.axis == "matsubara" or given == "green_tau"):
        raise InvalidRequestError(
            f"the axis holds Matsubara frequencies, so the signal is green_matsubara, not {given}"
        )
    if (given in PROFILES and data.axis == "frequency") or (given == "green_matsubara" and data.axis == "time"):
        raise InvalidRequestError(f"the axis is a {data.axis}, which does not go with the signal {given}")
    if given is None and is_green and data.axis == "frequency" and not is_matsubara:
        raise InvalidRequestError(
            "the axis is a frequency, but not a Matsubara one; an rf spectrum takes no beta or momentum"
        )
    return given or ("green_matsubara" if is_matsubara else "green_tau" if is_green or data.axis == "time" else "rf")


def _model(name: str, files: Sequence[Data], options: Options) -> Model:
    if name in GREEN:
        return green.model(name, files, options)
    if len(files) > 1 or len(files[0].curves) > 1 or np.iscomplexobj(files[0].values):
        raise InvalidRequestError(f"the signal {name} is one real curve; only a Green's function has several")
    return (rf if name in RF else thermometry).model(name, files[0], options)
