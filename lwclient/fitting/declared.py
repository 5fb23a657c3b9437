"""The options of a fit, for the command's flags and the page's form. This module loads no numerical library."""

from dataclasses import dataclass

from lwclient.fitting import GREEN, PROFILES, RF, SIGNALS
from lwcore.declared.axes import PULSE
from lwcore.model.lab import TRAP_AXES

# What each signal may free, and hold. The temperature is free unless it is held, and so is a profile's atom number.
FREE = {
    "rf": ("temperature", "coupling", "amplitude", "background", "zero", "saturation"),
    "rf_tail": ("background",),
    **dict.fromkeys(GREEN, ("temperature", "coupling", "amplitude")),
    **dict.fromkeys(PROFILES, ("temperature", "atom_number", "coupling", "amplitude", "background", "centre")),
}
HELD = {
    "rf_tail": ("temperature",),
    **dict.fromkeys(("rf", *GREEN), ("temperature",)),
    **dict.fromkeys(PROFILES, ("temperature", "atom_number")),
}


@dataclass(frozen=True)
class FitOption:
    name: str
    type: type  # float, int, bool or str
    help: str
    signals: tuple[str, ...] = SIGNALS  # those that take it
    choices: tuple[str, ...] = ()
    is_list: bool = False


def _any_of(names: dict[str, tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for each in names.values() for name in each))


OPTIONS = (
    FitOption("signal", str, "default: a Green's function if the file or an option says so, else rf", choices=SIGNALS),
    FitOption("columns", str, "X,Y or X,Y,ERROR: their headings, or their numbers from 1"),
    FitOption("array", str, "the name of one in an HDF5 or npz file"),
    FitOption("free", str, "what to fit beside the temperature", choices=_any_of(FREE), is_list=True),
    FitOption("hold", str, "what to keep as it is given", choices=_any_of(HELD), is_list=True),
    FitOption("amplitude", float, "the data over the theory, unless it is free; default 1"),
    FitOption("spin", str, "default up", choices=("up", "down")),
    FitOption("background", float, "in the unit of the values; default 0, and free in a profile", RF + PROFILES),
    FitOption("unit", str, "of the axis: Hz, kHz, MHz, GHz or E_F; nm, um, mm, cm, m or px", RF + PROFILES),
    FitOption("pulse", str, "its shape", RF, tuple(PULSE.choices)),
    FitOption("duration", float, "of the pulse: in microseconds in a lab, else in hbar/E_F", RF),
    FitOption("width", float, "of a further Gaussian line: in kHz in a lab, else in E_F", RF),
    FitOption("rabi_kHz", float, "the pulse's peak Omega/2 pi; the transferred fraction is then predicted", RF),
    FitOption("zero", float, "the frequency of the bare transition, in the unit of the axis; default 0", RF),
    FitOption("reversed", bool, "the line lies below that zero, not above", RF),
    FitOption("saturation", float, "the value at which the transfer saturates, such as 0.5", RF),
    FitOption("EF_error_percent", float, "the uncertainty of E_F, which then enters all errors", RF),
    FitOption("tail_from", float, "the detuning at which the tail begins; default 4 E_F + 2 E_b", ("rf_tail",)),
    FitOption("axis", str, "along which the profile runs", PROFILES, TRAP_AXES),
    FitOption("line_of_sight", str, "of a column density", PROFILES, TRAP_AXES),
    FitOption("centre", float, "in the unit of the axis; default free", PROFILES),
    FitOption("resolution_um", float, "of the image: the standard deviation of a Gaussian blur", PROFILES),
    FitOption("pixel_um", float, "the size of a pixel at the atoms", PROFILES),
    FitOption("p_over_kF", float, "its momentum; or one for each curve or file", GREEN, is_list=True),
    FitOption("kF", float, "k_F in the unit of the momenta that the files name", GREEN),
    FitOption("max_p_over_kF", float, "leave out the momenta past this", GREEN),
    FitOption("beta", float, "1/T of the data, in their own unit", GREEN),
    FitOption("dtau", float, "the step of slices that are only numbered", GREEN),
    FitOption("bins", int, "the number of those behind the covariance or the error bars", GREEN),
)
