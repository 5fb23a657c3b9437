"""The fit of a density profile: what is free in it, and the cloud that it starts from."""

import math
from dataclasses import replace

import numpy as np

from lwclient.errors import InvalidRequestError
from lwclient.fitting.camera import Camera
from lwclient.fitting.declared import FREE, HELD
from lwclient.fitting.family import SIZES, Family, is_plain
from lwclient.fitting.model import Model, inner_names, instrument
from lwclient.fitting.options import Options, listed
from lwclient.fitting.profile import Profile, outline
from lwclient.fitting.sample import noted, sample_of, usable
from lwclient.readers import Data
from lwcore.model.lab import BOXES, RANGES, TRAP_FREQUENCIES
from lwcore.requests.fields import Request

ANY_NUMBER = 1e5  # of atoms, until the data have given a first guess
HALF_WIDTH = 0.5  # of a profile at half its height, in R_F: good enough for the coupling of the first solves
GAUSSIAN_AREA = math.sqrt(math.pi / math.log(2))  # over the height and the half width


def model(name: str, data: Data, options: Options) -> Model:
    given, data = {it: options.number(it) for it in ("amplitude", "background", "centre")}, usable(data)
    if not np.ptp(data.x):
        raise InvalidRequestError("a profile needs several positions")
    if given["centre"] is None and _is_radial(data) and "centre" not in listed(options.left.get("free", ())):
        given["centre"], data = 0.0, noted(data, "this is half a profile, so its centre is held at 0")
    named = options.names("free", FREE[name]) | {it for it in ("background", "centre") if given[it] is None}
    free = inner_names((named | set(HELD[name])) - options.names("hold", HELD[name]))
    camera, request = Camera.of(name, options), _request(options.left, "scale" in free)
    seen = data, "amplitude" in free or given["amplitude"] is not None, given["centre"] is not None

    signal, notes = camera.profile(Family.of(request, free), *seen)
    if "scale" in free and ("atom_number" not in options.left or "amplitude" not in free):
        request["atom_number"] = _first_atoms(signal, data, given, "amplitude" in free)
        signal, notes = camera.profile(Family.of(request, free), *seen)
    sample = sample_of(noted(replace(data, unit=signal.unit), *notes))
    start = instrument(given["amplitude"], given["background"], given["centre"])
    return Model(name, signal, signal.family, sample, free, start, 0.1 * signal.radius)


def _is_radial(data: Data) -> bool:
    """Half a profile, as an azimuthal average is: it begins near zero, at its top."""
    x, values = data.x, data.values
    inner = values[x.argsort()[: max(len(x) // 20, 1)]].mean()
    return bool(0 <= x.min() < 0.1 * x.max() and inner - values.min() > 0.8 * np.ptp(values))


def _request(fields: Request, is_number_free: bool) -> Request:
    """A cloud may have a core wherever the theory has one."""
    is_plane = fields.get("dimension") == 2
    if lacking := [it for it in TRAP_FREQUENCIES[: 2 if is_plane else 3] if it not in fields]:
        raise InvalidRequestError(f"a profile needs the trap's frequencies, but {lacking[0]} is not given")
    if sizes := [it for it in (*SIZES, *BOXES.values()) if it in fields and it != "atom_number"]:
        raise InvalidRequestError(f"a profile gives the atom number, and E_F follows from that; leave {sizes[0]} out")
    if not is_number_free and "atom_number" not in fields:
        raise InvalidRequestError("an atom number that is held must be given")
    return {"atom_number": ANY_NUMBER, **({"phase": "any"} if is_plain(fields) else {})} | fields


def _first_atoms(signal: Profile, data: Data, given: dict[str, float | None], is_amplitude_free: bool) -> float:
    """From the area, as if the profile were a Gaussian; or from the width. In two digits, so that solves recur."""
    _, half_width, height = outline(data, given["centre"])
    dimension, atoms = signal.family.dimension, signal.family.in_lab["atom_number"]
    width = half_width / signal.radius
    if is_amplitude_free:
        atoms *= (width / HALF_WIDTH) ** (2 * dimension)
    else:
        area = (
            height
            / abs(given["amplitude"] or 1)
            / signal.size
            * (GAUSSIAN_AREA * width) ** (dimension - signal.integrated)
        )
        atoms *= area * 2**dimension * math.factorial(dimension)
    return float(f"{np.clip(atoms, RANGES['atom_number'].low, RANGES['atom_number'].high):.2g}")
