"""What each reconstruction code expects of a default model, and the settings with which it reads one rightly."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lwcore.declared.channel import Channel, Kernel
from lwcore.numerics.arrays import Floats

EXP_OVERFLOWS = 700.0
NO_MOMENTS = "Set the maximum moment to -1, since these data do not reach their asymptotic form."
# OmegaMaxEnt cuts an even model at the top of its main range, and refuses it unless it falls like a Gaussian there.
OMEGAMAXENT_TOP = 0.96  # of the window
OMEGAMAXENT_GRID = (0, 1 / 2048, 1 / 64, 1 / 1024, 1 / 16, 1 / 256, 1 / 4, 1 / 64, 1)  # ends and steps, over that


@dataclass(frozen=True)
class Setting:
    """What the instructions speak of, in the data's units."""

    channel: Channel
    kernel: Kernel
    low: float
    omega: Floats  # and the model: the file's two columns
    model: Floats
    cells: int  # of an even mesh over the window that is as fine as the model's, within reason
    is_even: bool
    beta: float
    norm: float  # the integral of the file's second column
    is_one_sided: bool  # for the code's kernel of an even spectrum, on omega >= 0

    @property
    def high(self) -> float:
        return float(self.omega[-1])

    @property
    def points(self) -> int:
        return len(self.omega)


@dataclass(frozen=True)
class Code:
    file_name: str
    usage: Callable[[Setting], str]
    kernels: tuple[Kernel, ...] = ("fermionic",)  # those that do not take a boson's spectrum for odd; the best first
    kernel_without_units: Kernel | None = None  # the default for bosons where a request gives only `beta`
    takes_both_signs: bool = False  # with a bosonic kernel that it scales rightly
    takes_matsubara: bool = True
    factor: tuple[float, str] = (1.0, "")  # by which its spectra exceed the channel's form, and that in a formula
    one_sided_factor: tuple[float, str] | None = None  # likewise, if its kernel on omega >= 0 has another
    takes_comments: bool = False
    has_even_mesh: bool = False  # by default, or always
    to_narrow_peaks: str = ""  # what it does that harms a peak narrower than a step, if anything
    warnings: Callable[[Setting], list[str]] = lambda setting: []


def _ana_cont(it: Setting) -> str:
    reading = "re_axis, D = numpy.loadtxt(file, unpack=True)."
    scaled = f"beta={it.beta}, pass model=D/{it.beta} (D/beta) and G(tau) > 0"
    if it.is_one_sided:
        return (
            f"{reading} With kernel_mode='time_bosonic' and {scaled}, and multiply stdev by beta, as the code does the "
            "data; with 'freq_bosonic', pass model=D and -G(i omega_n), which is real and positive."
        )
    has_matsubara = not it.channel.is_bosonic and (it.channel.is_normalised or it.channel.matsubara)
    matsubara = "; with 'freq_fermionic', pass model=D" if has_matsubara else ""
    return f"{reading} With kernel_mode='time_fermionic' and {scaled}{matsubara}."


def _triqs(it: Setting) -> str:
    reading = (
        "omega, D = numpy.loadtxt(file, unpack=True); tm.omega = DataOmegaMesh(omega); "
        "tm.D = DataDefaultModel(D, omega, tm.omega), so that the code works on the mesh of this file."
    )
    if it.is_one_sided:
        return (
            f"{reading} Version 1.2 has no bosonic kernel of its own, so with tm = TauMaxEnt() and beta = {it.beta}, "
            "after the data and their errors: x = numpy.outer(tau, omega); K = -(numpy.exp(-x) + numpy.exp(x - beta*"
            "omega))/(beta*scipy.special.exprel(-beta*omega)); tm.K = DataKernel(tau, tm.omega, K). Give G(tau) < 0."
        )
    return (
        f"{reading} Set tm.K.beta = {it.beta} before the data, or the code takes their last tau for beta. "
        "Give G(tau) < 0."
    )


def _alps(it: Setting) -> str:
    if it.is_one_sided:
        kernel = "PARTICLE_HOLE_SYMMETRY=1, KERNEL=bosonic"
        data = "Give G(tau) > 0 with DATASPACE=time, or -G(i omega_n) > 0 from n = 0 on with DATASPACE=frequency."
    else:
        kernel, data = "PARTICLE_HOLE_SYMMETRY=0, KERNEL=fermionic", "Give G(tau) < 0."
    return (
        f"Set DEFAULT_MODEL to this file, OMEGA_MIN={it.low}, OMEGA_MAX={it.high}, BETA={it.beta}, NORM={it.norm:.6g}, "
        f"FREQUENCY_GRID=linear, NFREQ={it.cells}, {kernel}. "
        f"ALPS scales the model to NORM, which here is the model's integral. {data}"
    )


def _omegamaxent(it: Setting) -> str:
    grid = f"OmegaMaxEnt's main spectral range must lie inside {it.low} to {it.high}."
    if it.is_one_sided:
        top = OMEGAMAXENT_TOP * it.high
        steps = " ".join(f"{top * share:.6g}" for share in OMEGAMAXENT_GRID)
        grid = (
            "Set the Im(G) column to 0, which makes the spectrum even. The main spectral range must then end where the "
            f"model is tapered, so use the parameterized grid, with the parameters {steps}. {NO_MOMENTS}"
        )
    elif it.channel.matsubara and not it.channel.is_bosonic:
        grid += f" Give it as a parameterized grid. {NO_MOMENTS}"
    return (
        f"Name this file as the default model file. Set the temperature to {1 / it.beta:.10g}, and bosonic data to "
        f"{'yes' if it.kernel == 'bosonic' else 'no'}. {grid} It scales the model, whose norm is {it.norm:.6g}, to the "
        f"norm that it finds in the data. Divide its result by {'pi' if it.is_one_sided else '2 pi'}."
    )


def _acflow(it: Setting) -> str:
    mesh = 'mesh = "linear"' if it.is_even else "the mesh of this file"
    kernel = 'ktype = "fermi"' if it.kernel == "fermionic" else 'ktype = "boson", not "bsymm"'
    if it.is_one_sided:
        kernel = 'ktype = "bsymm". Give G(tau) > 0, or G(i omega_n) < 0'
    return (
        f'Name this file model.inp. Set solver = "MaxEnt", mtype = "file", {mesh}, nmesh = {it.points}, '
        f"wmin = {it.low}, wmax = {it.high}, beta = {it.beta}, {kernel}. ACFlow scales the model to 1, so divide the "
        f"data and their errors by the model's norm, {it.norm:.6g}, and multiply the spectrum by it."
    )


def _alf(it: Setting) -> str:
    mode = "Stochastic=.T. or .F." if it.channel.is_normalised else "Stochastic=.F. (the stochastic mode fails here)"
    channel, step = "P" if it.kernel == "fermionic" else "PP", (it.high - it.low) / it.points
    scaling = ""
    if it.is_one_sided:
        channel, mode, first = "PH_C", "Stochastic=.F.", _alf_weight(it)
        scaling = (
            f" ALF scales the model to the first row of the data, so let that be 0 {first:.6g} {1e3 * first:.0e}; "
            "it is the model's own G(0), with an error for which ALF leaves it out of the fit."
        )
    files = "Green_cl, or of Green in the stochastic mode," if it.channel.is_normalised else "Green_cl"
    return (
        "Use ALF 2.6 or later; 2.5 ignores the file. Name this file Default, and set "
        f"OM_st = {it.low}, OM_en = {it.high}, Ndis = {it.points}, {mode}. "
        f"Channel {channel} and beta = {it.beta} go in the first line of g_dat, and G(tau) > 0 below.{scaling} "
        f"Like this file, the last column of {files} holds pi times the spectrum: divide it by pi. "
        f"The classic mode labels Green_cl one step too low: add {step:.6g} to its omega."
    )


def _json(it: Setting) -> str:
    even = " The spectrum is even, so the kernel is the sum of those of omega and -omega." if it.is_one_sided else ""
    return f"`model` is the average over the cell around each `omega`.{even}"


def _alf_weight(it: Setting) -> float:
    """G(tau = 0) of a one-sided model, as ALF sums it."""
    return float((it.model * it.omega / np.tanh(it.beta * it.omega / 2)).sum()) * it.high / it.points / math.pi


def _begins_at_zero(it: Setting) -> list[str]:
    if not it.is_one_sided or it.low == 0:
        return []
    return ["the code's bosonic kernel in imaginary time takes the first frequency for 0; begin the mesh there"]


def _alf_warnings(it: Setting) -> list[str]:
    warnings = []
    if it.kernel == "bosonic" and not it.is_one_sided:
        warnings.append(
            "in channel PP, ALF scales the model to G(first tau) + G(last tau), which is not its norm; "
            "ask for the fermionic kernel (--kernel fermionic), which goes with channel P"
        )
    if it.beta * it.low < -EXP_OVERFLOWS:
        warnings.append(
            f"the model is sound, but the kernels of ALF 2.6 overflow below beta omega = {-EXP_OVERFLOWS:g}"
        )
    return warnings


INTERPOLATES = "interpolates the model onto any mesh but this file's"
BOSONIC_FIRST: tuple[Kernel, ...] = ("bosonic", "fermionic")
FERMIONIC_FIRST = BOSONIC_FIRST[::-1]
TWICE = (2.0, "2 ")  # where the kernel is half the sum over both signs of omega
CODES: dict[str, Code] = {
    "ana_cont": Code(
        "ana_cont_model.dat", _ana_cont, one_sided_factor=TWICE, takes_comments=True, warnings=_begins_at_zero
    ),
    "triqs": Code("triqs_model.dat", _triqs, takes_matsubara=False, takes_comments=True, to_narrow_peaks=INTERPOLATES),
    "alps": Code(
        "alps_model.dat",
        _alps,
        one_sided_factor=TWICE,
        takes_comments=True,
        has_even_mesh=True,
        to_narrow_peaks=INTERPOLATES,
    ),
    "omegamaxent": Code(
        "omegamaxent_model.dat", _omegamaxent, BOSONIC_FIRST, takes_both_signs=True, to_narrow_peaks=INTERPOLATES
    ),
    "acflow": Code(
        "model.inp", _acflow, BOSONIC_FIRST, takes_both_signs=True, has_even_mesh=True, warnings=_begins_at_zero
    ),
    "alf": Code(
        "Default",
        _alf,
        FERMIONIC_FIRST,
        "bosonic",
        takes_matsubara=False,
        factor=(math.pi, "pi "),
        has_even_mesh=True,
        to_narrow_peaks="broadens its result by a step",
        warnings=_alf_warnings,
    ),
    "json": Code("prior.json", _json, FERMIONIC_FIRST, takes_both_signs=True),
}
