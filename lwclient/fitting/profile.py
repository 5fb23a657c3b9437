"""The density of one spin along an axis of a trapped cloud, as a camera sees it."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from scipy.ndimage import uniform_filter1d

from lwclient.errors import InvalidRequestError
from lwclient.fitting.declared import FREE, HELD
from lwclient.fitting.family import Family, Parameters
from lwclient.fitting.model import AS_IT_IS, Model, inner_names
from lwclient.fitting.options import Options
from lwclient.fitting.sample import noted, sample_of, usable
from lwclient.readers import Data, headings
from lwclient.solve import Solve
from lwcore.model.lab import RANGES

IN_UM = {"nm": 1e-3, "um": 1.0, "mm": 1e3, "cm": 1e4, "m": 1e6}
QUANTITIES = ("density", "column_density", "axial_density")  # by the number of axes that are integrated over
MESH = np.linspace(0, 1, 600)  # of the table, out to where the density has fallen by e^-16
ALONG, ACROSS = (
    np.linspace(-4.5, 4.5, 37),
    np.linspace(0.125, 4.375, 18),
)  # sums over the blur, in its standard deviations
ANY_NUMBER = 1e5  # of atoms, until the data have given a first guess
HALF_WIDTH = 0.5  # of a profile at half its height, in R_F: good enough for the coupling of the first solves


def reach(T_over_TF: float) -> float:
    """Of the table, in R_F."""
    return math.sqrt(1.3 + 16 * T_over_TF)


def density(solve: Solve, quantity: str, r: np.ndarray, spin: str) -> np.ndarray:
    """In Fermi units, which are the same for every shape of the trap."""
    with warnings.catch_warnings(action="ignore"):  # that these are the round trap's
        return solve.evaluate(quantity, r=r, units="fermi", spin=spin)


@dataclass(frozen=True)
class Profile:
    spectra: ClassVar[bool] = False

    family: Family
    integrated: int
    spin: str
    axis: str
    unit: str  # of the position; the next three are in it, at the request's atom number
    radius: float  # R_F along the axis
    across: float | None  # R_F along the image's other axis, if that is not integrated over
    resolution: float
    size: float  # of the Fermi unit of the density, in the data's unit
    density_unit: str
    free: frozenset[str]
    is_centre_known: bool

    @property
    def quantity(self) -> str:
        return QUANTITIES[self.integrated]

    @property
    def labels(self) -> tuple[str, str]:
        return f"{self.axis} ({self.unit})", f"density of one spin ({self.density_unit})"

    def table(self, solve: Solve, data: Data | None = None) -> np.ndarray:
        return density(solve, self.quantity, MESH * reach(solve.result["T_over_TF"]), self.spin)

    def curve(self, table: np.ndarray, given: Parameters, data: Data) -> np.ndarray:
        return self.at(table, given, data.x)

    def exact(self, solve: Solve, given: Parameters, x: np.ndarray, which: np.ndarray) -> np.ndarray:
        return self.at(self.table(solve), given, x)

    def at(self, table: np.ndarray, given: Parameters, x: np.ndarray) -> np.ndarray:
        """Both k_F and the radii go as the root of E_F. The blur is a round Gaussian in the image."""
        growth = math.exp(given["scale"] / 2)
        end = growth * reach(math.exp(self.family.gas(given)["temperature"]))
        if self.resolution and self.across:
            distances = np.hypot(MESH[:, None], ACROSS * self.resolution / (self.across * end))
            table = np.interp(distances, MESH, table, right=0) @ _gaussian(ACROSS)
        offsets = ALONG if self.resolution else np.zeros(1)
        distances = abs(x[:, None] - given["shift"] + self.resolution * offsets) / (self.radius * end)
        found = np.interp(distances, MESH, table, right=0) @ _gaussian(offsets)
        return self.size * growth ** (self.family.dimension + self.integrated) * found

    def guesses(self, table: np.ndarray, given: Parameters, data: Data) -> list[Parameters]:
        """With the data's centre and width."""
        centre, half_width, _ = outline(data, given["shift"] if self.is_centre_known else None)
        own = self.radius * reach(math.exp(given["temperature"])) * MESH[np.argmax(table < table[0] / 2)]
        scales = [given["scale"], *[2 * math.log(half_width / own)] * ("scale" in self.free)]
        return [given | {"shift": centre, "scale": float(np.clip(it, *self.family.scales))} for it in scales]


def _gaussian(offsets: np.ndarray) -> np.ndarray:
    return (weights := np.exp(-(offsets**2) / 2)) / weights.sum()


def outline(data: Data, centre: float | None) -> tuple[float, float, float]:
    """Roughly: the centre, the half width at half the height, and that height."""
    x, values = data.x[order := data.x.argsort()], uniform_filter1d(data.values[order], max(len(order) // 25, 1))
    values = values - values.min()
    high = x[values >= values.max() / 2]
    centre = float(high.min() + high.max()) / 2 if centre is None else centre
    return centre, float(max(abs(high - centre).max(), np.ptp(x) / len(x))), float(values.max())


def model(name: str, data: Data, options: Options) -> Model:
    given, data = {it: options.number(it) for it in ("amplitude", "background", "centre")}, usable(data)
    if given["centre"] is None and _is_radial(data):
        given["centre"], data = 0.0, noted(data, "this is half a profile, so its centre is held at 0")
    named = options.names("free", FREE[name]) | {it for it in ("background", "centre") if given[it] is None}
    free = inner_names((named | set(HELD[name])) - options.names("hold", HELD[name]))
    resolution, pixel = options.number("resolution_um") or 0.0, options.number("pixel_um", positive=True)
    axis, line_of_sight = (options.choice(it, "xyz") for it in ("axis", "line_of_sight"))
    spin, unit = options.choice("spin", ("up", "down")) or "up", options.left.pop("unit", None)
    if resolution < 0 or not np.ptp(data.x):
        raise InvalidRequestError("a profile needs several positions, and resolution_um must not be negative")
    request = _request(options.left, "scale" in free)

    def signal_of(family: Family) -> tuple[Profile, list[str]]:
        along, integrated, across = _geometry(name, family, axis, line_of_sight)
        assert family.lab is not None
        scales = family.lab.scales(1.0)
        radii = dict(zip("xyz", scales["radii_um"], strict=False))
        position, in_um, first = _position_unit(unit, pixel, data)
        per, per_um, second = _density_unit(
            data.label, family.dimension - len(integrated), pixel, "amplitude" in free or given["amplitude"] is not None
        )
        size = scales["kF_per_um"] ** family.dimension * math.prod(radii[it] for it in integrated) / per_um
        lengths = radii[along] / in_um, radii[across] / in_um if across else None, resolution / in_um
        seen = (
            f"the profile runs along {along} through the centre"
            + f", integrated over {' and '.join(integrated)}" * bool(integrated)
        )
        return Profile(
            family, len(integrated), spin, along, position, *lengths, size, per, free, given["centre"] is not None
        ), [seen, first, second]

    family = Family.of(request, free)
    if "scale" in free and ("atom_number" not in options.left or "amplitude" not in free):
        atoms = _first_atoms(signal_of(family)[0], data, given, "amplitude" in free)
        family = Family.of(request | {"atom_number": atoms}, free)
    signal, notes = signal_of(family)
    start = AS_IT_IS | {it: value for it in ("amplitude", "background") if (value := given[it]) is not None}
    sample = sample_of(noted(replace(data, unit=signal.unit), *notes))
    return Model(name, signal, family, sample, free, start | {"shift": given["centre"] or 0.0}, 0.1 * signal.radius)


def _is_radial(data: Data) -> bool:
    """Half a profile, as an azimuthal average is: it begins near zero, at its top."""
    x, values = data.x, data.values
    inner = values[x.argsort()[: max(len(x) // 20, 1)]].mean()
    return bool(0 <= x.min() < 0.1 * x.max() and inner - values.min() > 0.8 * np.ptp(values))


def _request(fields: dict, is_number_free: bool) -> dict:
    """A cloud may have a core wherever the theory has one."""
    dimension = fields.get("dimension", 3)
    if lacking := [
        it for it in ("trap_x_Hz", "trap_y_Hz", "trap_z_Hz")[: 2 if dimension == 2 else 3] if it not in fields
    ]:
        raise InvalidRequestError(f"a profile needs the trap's frequencies, but {lacking[0]} is not given")
    if sizes := [
        it for it in ("EF_kHz", "n_per_um3", "n_per_cm3", "n_per_um2", "volume_um3", "area_um2") if it in fields
    ]:
        raise InvalidRequestError(f"a profile gives the atom number, and E_F follows from that; leave {sizes[0]} out")
    if not is_number_free and "atom_number" not in fields:
        raise InvalidRequestError("an atom number that is held must be given")
    has_core = dimension == 3 and not fields.get("polarization") and fields.get("theory") in (None, "luttinger_ward")
    return {"atom_number": ANY_NUMBER, **({"phase": "any"} if has_core else {})} | fields


def _geometry(name: str, family: Family, axis: str | None, line_of_sight: str | None) -> tuple[str, str, str]:
    """The axis, those that are integrated over, and the image's other axis if that is not among them."""
    axes = "xyz"[: family.dimension]
    frequencies = {it: family.in_lab[f"trap_{it}_Hz"] for it in axes}
    if axis is None:
        left = [it for it in axes if it != line_of_sight]
        weakest = [it for it in left if frequencies[it] == min(frequencies[each] for each in left)]
        if len(weakest) < len(left) and not (name == "axial_density" and len(weakest) == 1):
            raise InvalidRequestError("the trap is not round, so give the axis along which the profile runs: x, y or z")
        axis = weakest[-1]
    others = axes.replace(axis, "")
    if axis not in axes or line_of_sight == axis:
        raise InvalidRequestError(f"the axis must be one of {', '.join(axes)}, and not the line of sight")
    if name == "axial_density":
        return axis, others, ""
    if family.dimension == 2:
        return (axis, "", others) if name == "density" or line_of_sight == "z" else (axis, others, "")
    if name == "density":
        raise InvalidRequestError(
            "in three dimensions a camera sees the column_density; fit that, or the axial_density"
        )
    if line_of_sight is None and frequencies[others[0]] != frequencies[others[1]]:
        raise InvalidRequestError(f"a column density needs its line_of_sight: {' or '.join(others)}")
    return axis, line_of_sight or others[1], others.replace(line_of_sight or others[1], "")


def _position_unit(given: object, pixel: float | None, data: Data) -> tuple[str, float, str]:
    """Its name, its size in micrometres, and a note."""
    unit = str(given or data.unit or ("px" if pixel else "um"))
    if unit == "px" and not pixel:
        raise InvalidRequestError("the position is in pixels; give the size of one at the atoms with --pixel-um")
    if unit not in (*IN_UM, "px"):
        raise InvalidRequestError(f"the position is in {unit[:40]!r}, but must be in {', '.join(IN_UM)} or px")
    source = (
        "as given"
        if given or (pixel and not data.unit)
        else "as the file says"
        if data.unit
        else "since no unit is named"
    )
    return unit, IN_UM.get(unit) or pixel or 1.0, f"the position is in {unit}, {source}"


def _density_unit(label: str, power: int, pixel: float | None, has_amplitude: bool) -> tuple[str, float, str]:
    """Its name, its size in powers of 1/um, and a note."""
    found = headings.per_unit(label)
    unit, named = found or ("um", power)
    is_counted = found is None and headings.has(
        label, frozenset(["od", "optical", "counts", "arb", "au", "normalized", "normalised"])
    )
    is_scaled = any(it.isdigit() and int(it) > 3 for it in headings.words(label)) or "1e" in label.lower()
    if (is_counted or is_scaled or unit not in (*IN_UM, "px")) and not has_amplitude:
        raise InvalidRequestError(f"{label[:60]!r} is not a plain density of atoms; give the amplitude, or free it")
    if unit == "px" and not pixel and not has_amplitude:
        raise InvalidRequestError("the density is per pixel; give the size of one at the atoms with --pixel-um")
    if named != power and unit in IN_UM:
        raise InvalidRequestError(
            f"{label[:60]!r} is per {unit}^{named}, but this signal is per length^{power}: axial_density is "
            "integrated over all other axes, and column_density only along the line of sight"
        )
    size = IN_UM.get(unit) or (pixel if unit == "px" else None)
    name = f"1/{unit if size else 'um'}" + f"^{power}" * (power > 1)
    source = "as the file says" if found and size else "since no unit is named"
    return (
        name,
        (size or 1.0) ** -power,
        f"the values are the density of one spin in {name}, {source}" + ", times the amplitude" * has_amplitude,
    )


def _first_atoms(signal: Profile, data: Data, given: dict[str, float | None], is_amplitude_free: bool) -> float:
    """From the area, as if the profile were a Gaussian; or from the width. In two digits, so that solves recur."""
    _, half_width, height = outline(data, given["centre"])
    dimension, atoms = signal.family.dimension, signal.family.in_lab["atom_number"]
    width = half_width / signal.radius
    if is_amplitude_free:
        atoms *= (width / HALF_WIDTH) ** (2 * dimension)
    else:
        area = height / abs(given["amplitude"] or 1) / signal.size * (2.13 * width) ** (dimension - signal.integrated)
        atoms *= area * 2**dimension * math.factorial(dimension)
    return float(f"{np.clip(atoms, RANGES['atom_number'].low, RANGES['atom_number'].high):.2g}")
