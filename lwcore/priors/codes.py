"""What each reconstruction code expects of a default model, and the settings with which it reads one rightly."""

from collections.abc import Callable
from dataclasses import dataclass

from lwcore.declared.channel import Channel, Kernel

EXP_OVERFLOWS = 700.0


@dataclass(frozen=True)
class Setting:
    """What the instructions speak of, in the data's units."""

    channel: Channel
    kernel: Kernel
    low: float
    high: float
    points: int
    cells: int  # of an even mesh over the window that is as fine as the model's, within reason
    is_even: bool
    beta: float
    norm: float  # the integral of the file's second column


@dataclass(frozen=True)
class Code:
    file_name: str
    usage: Callable[[Setting], str]
    kernels: tuple[Kernel, ...] = ("fermionic",)  # those that do not take a boson's spectrum for odd; the best first
    kernel_without_units: Kernel | None = None  # the default for bosons where a request gives only `beta`
    takes_comments: bool = False
    has_even_mesh: bool = False  # by default, or always
    to_narrow_peaks: str = ""  # what it does that harms a peak narrower than a step, if anything
    warnings: Callable[[Setting], list[str]] = lambda setting: []


def _ana_cont(it: Setting) -> str:
    matsubara = "; with 'freq_fermionic', pass model=D" if it.channel.is_normalised else ""
    return (
        "re_axis, D = numpy.loadtxt(file, unpack=True). With kernel_mode='time_fermionic' and "
        f"beta={it.beta}, pass model=D/{it.beta} (D/beta) and G(tau) > 0{matsubara}."
    )


def _triqs(it: Setting) -> str:
    return (
        "omega, D = numpy.loadtxt(file, unpack=True); tm.omega = DataOmegaMesh(omega); "
        "tm.D = DataDefaultModel(D, omega, tm.omega), so that the code works on the mesh of this file. "
        f"Set tm.K.beta = {it.beta} before the data, or the code takes their last tau for beta. Give G(tau) < 0."
    )


def _alps(it: Setting) -> str:
    return (
        f"Set DEFAULT_MODEL to this file, OMEGA_MIN={it.low}, OMEGA_MAX={it.high}, BETA={it.beta}, NORM={it.norm:.6g}, "
        f"FREQUENCY_GRID=linear, NFREQ={it.cells}, PARTICLE_HOLE_SYMMETRY=0, KERNEL=fermionic. "
        "ALPS scales the model to NORM, which here is the model's integral. Give G(tau) < 0."
    )


def _omegamaxent(it: Setting) -> str:
    return (
        f"Name this file as the default model file. Set the temperature to {1 / it.beta:.10g}, and bosonic data to "
        f"{'yes' if it.kernel == 'bosonic' else 'no'}. OmegaMaxEnt's main spectral range must lie inside {it.low} to "
        f"{it.high}. It scales the model, whose norm is {it.norm:.6g}, to the norm that it finds in the data."
    )


def _acflow(it: Setting) -> str:
    mesh = 'mesh = "linear"' if it.is_even else "the mesh of this file"
    kernel = 'ktype = "fermi"' if it.kernel == "fermionic" else 'ktype = "boson", not "bsymm"'
    return (
        f'Name this file model.inp. Set solver = "MaxEnt", mtype = "file", {mesh}, nmesh = {it.points}, '
        f"wmin = {it.low}, wmax = {it.high}, beta = {it.beta}, {kernel}. ACFlow scales the model to 1, so divide the "
        f"data and their errors by the model's norm, {it.norm:.6g}, and multiply the spectrum by it."
    )


def _alf(it: Setting) -> str:
    mode = "Stochastic=.T. or .F." if it.channel.is_normalised else "Stochastic=.F. (the stochastic mode fails here)"
    channel, step = "P" if it.kernel == "fermionic" else "PP", (it.high - it.low) / it.points
    return (
        "Use ALF 2.6 or later; 2.5 ignores the file. Name this file Default, and set "
        f"OM_st = {it.low}, OM_en = {it.high}, Ndis = {it.points}, {mode}. "
        f"Channel {channel} and beta = {it.beta} go in the first line of g_dat, and G(tau) > 0 below. "
        f"The classic mode labels Green_cl one step too low: add {step:.6g} to its omega."
    )


def _alf_warnings(it: Setting) -> list[str]:
    warnings = []
    if it.kernel == "bosonic":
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
CODES: dict[str, Code] = {
    "ana_cont": Code("ana_cont_model.dat", _ana_cont, takes_comments=True),
    "triqs": Code("triqs_model.dat", _triqs, takes_comments=True, to_narrow_peaks=INTERPOLATES),
    "alps": Code("alps_model.dat", _alps, takes_comments=True, has_even_mesh=True, to_narrow_peaks=INTERPOLATES),
    "omegamaxent": Code("omegamaxent_model.dat", _omegamaxent, BOSONIC_FIRST, to_narrow_peaks=INTERPOLATES),
    "acflow": Code("model.inp", _acflow, BOSONIC_FIRST, has_even_mesh=True),
    "alf": Code(
        "Default",
        _alf,
        FERMIONIC_FIRST,
        "bosonic",
        has_even_mesh=True,
        to_narrow_peaks="broadens its result by a step",
        warnings=_alf_warnings,
    ),
    "json": Code("prior.json", lambda _: "`model` is the average over the cell around each `omega`.", FERMIONIC_FIRST),
}
