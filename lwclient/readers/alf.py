"""The Green's functions that ALF writes: `g_dat`, and the bins of all momenta in `Green_tau` or in `data.h5`.

The layouts are those of Analysis/ana_mod.F90 and Prog/observables_mod.F90 in ALF 2.
"""

import itertools
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from lwclient.readers.bins import IN_ORDER, from_bins
from lwclient.readers.cells import FileFormatError, shown
from lwclient.readers.points import Curve, Data

_REAL, _WHOLE = r"[-+]?\d*+\.\d*+(?:[edED][-+]?\d++)?", r"\d{1,7}"
# Slices, bins, beta, orbitals and the channel. Early versions lack the channel.
G_DAT = re.compile(
    rf"\s*+(?P<slices>{_WHOLE})[ \t]++(?P<bins>{_WHOLE})[ \t]++(?P<beta>{_REAL}|{_WHOLE})[ \t]++(?P<orbitals>{_WHOLE})"
    r"(?:[ \t]++(?P<channel>[A-Za-z]\w{0,5}))?[ \t]*+\n(?=\s*+\S++[ \t]++\S++[ \t]++\S++[ \t]*+\n)"
)
# The sign, orbitals, momenta, slices and their step; then a complex number.
BINS = re.compile(rf"\s*+{_REAL}\s++{_WHOLE}\s++{_WHOLE}\s++{_WHOLE}\s++{_REAL}\s++\(")
FOLDER = re.compile(r"(?:.*_)?(-?\d+\.\d\d)_(-?\d+\.\d\d)")
AS_SPACES = str.maketrans("(),dD", "   ee")
MOST_CHARACTERS = 200_000_000
MOST_MOMENTA = 10_000


def from_text(text: str) -> Data | None:
    """None if it is not ALF's."""
    if not ((first := G_DAT.match(text)) or BINS.match(text)):
        return None
    if len(text) > MOST_CHARACTERS:
        raise FileFormatError(f"the file passes the limit of {MOST_CHARACTERS} characters; merge its bins")
    return _g_dat(first, _numbers(text[first.end() :])) if first else _green_tau(_numbers(text))


def momentum_of_folder(path: PurePath) -> float | None:
    """ALF names the folder of each `g_dat` after its momentum, as in Green_0.79_0.00."""
    if path.parent.name.endswith("_R0"):
        raise FileFormatError(f"{path.parent.name} holds ALF's local Green's function; fit those of its momenta")
    match = FOLDER.fullmatch(path.parent.name)
    return math.hypot(float(match[1]), float(match[2])) if match else None


def _numbers(text: str) -> np.ndarray:
    try:
        return np.fromiter(map(float, (it[0] for it in re.finditer(r"\S++", text.translate(AS_SPACES)))), float)
    except ValueError as error:
        raise FileFormatError(
            f"the file begins as ALF's do, but then: {shown(str(error)[-40:])} is no number"
        ) from None


def _check(channel: str, orbitals: int) -> tuple[str, ...]:
    if channel.upper() not in ("", "P", "P_PH"):
        raise FileFormatError(
            f"ALF's channel is {shown(channel)}; a fit takes the fermions' Green's function at T > 0, the channel P"
        )
    return (f"G is summed over {orbitals} orbitals, and the gas has one",) * (orbitals > 1)


def _g_dat(first: re.Match[str], numbers: np.ndarray) -> Data:
    slices, bins = int(first["slices"]), int(first["bins"])
    notes = _check(first["channel"] or "", int(first["orbitals"]))
    if len(numbers) not in (3 * slices, 3 * slices + slices**2):
        raise FileFormatError(
            f"line 1 is that of ALF's g_dat and names {slices} slices, so {3 * slices} numbers should follow, or "
            f"{3 * slices + slices**2} with the covariance; but {len(numbers)} do"
        )
    x, values, errors = numbers[: 3 * slices].reshape(-1, 3).T
    covariance = numbers[3 * slices :].reshape(slices, slices) if len(numbers) > 3 * slices else None
    beta = float(first["beta"].translate(AS_SPACES))
    note = f"ALF's g_dat, of {bins} bins at beta = {beta:g}: {IN_ORDER}"
    note += "; the covariance follows" * (covariance is not None)
    return Data(x, values, errors, "time", None, "G", (note, *notes), covariance, bins, beta=beta)


def _green_tau(numbers: np.ndarray) -> Data:
    """Each bin: its first line, a number for each orbital, and each momentum with its (slice, orbital, orbital)."""
    (orbitals, count, slices), step = map(int, numbers[1:4]), numbers[4]
    block = 2 + 2 * slices * orbitals**2
    length = 5 + 2 * orbitals + count * block
    if len(numbers) % length or not orbitals * count * slices:
        raise FileFormatError(f"the file holds ALF's bins, but ends within bin {len(numbers) // length + 1}")
    bins = numbers.reshape(-1, length)
    blocks = bins[:, 5 + 2 * orbitals :].reshape(len(bins), count, block)
    green = np.einsum("bktoo->bkt", blocks[:, :, 2::2].reshape(len(bins), count, slices, orbitals, orbitals))
    return _of_momenta(green, bins[:, 0], np.hypot(*blocks[0, :, :2].T), step, _check("", orbitals))


def from_group(green: np.ndarray, signs: np.ndarray, attributes: Mapping[str, Any], lattice: Mapping[str, Any]) -> Data:
    """`green` is the array `obser` of data.h5: (bin, orbital, orbital, slice, momentum, real or imaginary)."""
    channel = attributes.get("Channel", "")
    notes = _check(
        (channel.decode(errors="replace") if isinstance(channel, bytes) else str(channel)).strip(), green.shape[1]
    )
    momenta = _lattice_momenta(*(np.array(lattice[name], float) for name in ("a1", "a2", "L1", "L2")))
    if len(momenta) != green.shape[4] or signs.shape != green.shape[:1]:
        raise FileFormatError(f"the lattice has {len(momenta)} momenta, which does not go with the shape {green.shape}")
    return _of_momenta(np.einsum("bootk->bkt", green[..., 0]), signs, momenta, float(attributes["dtau"]), notes)


def _lattice_momenta(a1: np.ndarray, a2: np.ndarray, L1: np.ndarray, L2: np.ndarray) -> np.ndarray:
    """Their sizes in ALF's order: m b1 + n b2 within the first Brillouin zone, with n running faster."""
    zone, steps = (2 * np.pi * np.linalg.inv(np.array(it)).T for it in ((a1, a2), (L1, L2)))
    steps *= np.sign(np.linalg.det(zone) * np.linalg.det(steps))
    reach = int(abs(np.rint(zone @ np.array([L1, L2]).T / (2 * np.pi))).max())
    if reach**2 > MOST_MOMENTA:
        raise FileFormatError(f"the lattice passes the limit of {MOST_MOMENTA} momenta")
    momenta = np.array(list(itertools.product(range(-reach, reach + 1), repeat=2))) @ steps
    walls = np.array([zone[1], zone[0], zone[1] - zone[0], zone[1] + zone[0]])
    along, half = momenta @ walls.T, (walls**2).sum(axis=1) / 2
    return np.hypot(*momenta[((along <= half + 1e-5) & (along >= -half + 1e-5)).all(axis=1)].T)


def _of_momenta(green: np.ndarray, signs: np.ndarray, momenta: np.ndarray, step: float, notes: tuple[str, ...]) -> Data:
    """The gas is isotropic, so momenta of one size are averaged within each bin."""
    sizes, which = np.unique(momenta.round(6), return_inverse=True)
    averaged = np.stack([green[:, which == index].mean(axis=1) for index in range(len(sizes))], axis=1)
    times = step * np.arange(green.shape[2])
    found = from_bins(averaged, times, f"ALF's bins of {len(momenta)} momenta, averaged over those of one size", signs)
    return replace(
        found,
        axis="time",
        label="G",
        notes=found.notes + notes,
        beta=float(times[-1]),
        curves=tuple(Curve(float(it)) for it in sizes),
        momentum_unit="lattice",
    )
