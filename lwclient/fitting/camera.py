"""How a profile was taken: along which axis, through which others, and in what units."""

import math
from dataclasses import dataclass

from lwclient.errors import InvalidRequestError
from lwclient.fitting.family import Family
from lwclient.fitting.options import Options
from lwclient.fitting.profile import Profile
from lwclient.readers import Data, headings
from lwcore.model.lab import TRAP_AXES

IN_UM = {"nm": 1e-3, "um": 1.0, "mm": 1e3, "cm": 1e4, "m": 1e6}


@dataclass(frozen=True)
class Camera:
    signal: str
    spin: str
    axis: str | None
    line_of_sight: str | None
    unit: object  # of the position, if it is given
    pixel: float | None  # in micrometres, as is the resolution
    resolution: float

    @classmethod
    def of(cls, signal: str, options: Options) -> "Camera":
        if (resolution := options.number("resolution_um") or 0.0) < 0:
            raise InvalidRequestError("resolution_um must not be negative")
        return cls(
            signal,
            options.choice("spin", ("up", "down")) or "up",
            options.choice("axis", TRAP_AXES),
            options.choice("line_of_sight", TRAP_AXES),
            options.left.pop("unit", None),
            options.number("pixel_um", positive=True),
            resolution,
        )

    def profile(
        self, family: Family, data: Data, has_amplitude: bool, is_centre_known: bool
    ) -> tuple[Profile, list[str]]:
        """With notes on what it takes the data for."""
        assert family.lab is not None
        along, integrated, across = _geometry(self.signal, family, self.axis, self.line_of_sight)
        unit, in_um, of_position = _position_unit(self.unit, self.pixel, data)
        per, per_um, of_density = _density_unit(
            data.label, family.dimension - len(integrated), self.pixel, has_amplitude
        )
        scales = family.lab.scales(1.0)
        radii = dict(zip(TRAP_AXES, scales["radii_um"], strict=False))
        found = Profile(
            family=family,
            integrated=len(integrated),
            spin=self.spin,
            axis=along,
            unit=unit,
            radius=radii[along] / in_um,
            across=radii[across] / in_um if across else None,
            resolution=self.resolution / in_um,
            size=scales["kF_per_um"] ** family.dimension * math.prod(radii[it] for it in integrated) / per_um,
            density_unit=per,
            is_centre_known=is_centre_known,
        )
        through = f", integrated over {' and '.join(integrated)}" * bool(integrated)
        return found, [f"the profile runs along {along} through the centre{through}", of_position, of_density]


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
