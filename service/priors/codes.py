"""What each reconstruction code's own reader expects of a default model."""

from dataclasses import dataclass, field

from service.priors.request import Format, Kernel


@dataclass(frozen=True)
class Code:
    file_name: str
    usage: str  # may hold {low}, {high}, {points} and {beta}
    pair_kernel: Kernel  # by default, the one of its kernels that does not take the spectrum for odd
    takes_comments: bool = False
    kernel_usage: dict[Kernel, str] = field(default_factory=dict)


CODES: dict[Format, Code] = {
    "ana_cont": Code(
        "ana_cont_model.dat",
        "re_axis, D = numpy.loadtxt(file, unpack=True). With kernel_mode='time_fermionic', pass model=D/{beta} "
        "(D/beta) and G(tau) > 0; with 'freq_fermionic', pass model=D.",
        pair_kernel="fermionic",
        takes_comments=True,
    ),
    "triqs": Code(
        "triqs_model.dat",
        "omega, D = numpy.loadtxt(file, unpack=True); tm.D = DataDefaultModel(D, omega, tm.omega), with G(tau) < 0.",
        pair_kernel="fermionic",
        takes_comments=True,
    ),
    "alps": Code(
        "alps_model.dat",
        "Set DEFAULT_MODEL to this file, OMEGA_MIN={low}, OMEGA_MAX={high}, BETA={beta}, PARTICLE_HOLE_SYMMETRY=0.",
        pair_kernel="fermionic",
        takes_comments=True,
        kernel_usage={"fermionic": "KERNEL=fermionic."},
    ),
    "omegamaxent": Code(
        "omegamaxent_model.dat",
        "Name this file as the default model file. OmegaMaxEnt's main spectral range must lie inside {low} to {high}.",
        pair_kernel="bosonic",
    ),
    "acflow": Code(
        "model.inp",
        'Set mtype = "file", nmesh = {points}, wmin = {low}, wmax = {high}, beta = {beta}; '
        "ACFlow's mesh must be that of this file.",
        pair_kernel="bosonic",
        kernel_usage={"fermionic": 'ktype = "fermi".', "bosonic": 'ktype = "boson", not "bsymm".'},
    ),
    "alf": Code(
        "Default",
        "Name this file Default, and set OM_st = {low}, OM_en = {high}, Ndis = {points}.",
        pair_kernel="bosonic",
        kernel_usage={
            "fermionic": "Channel P.",
            "bosonic": "Channel PP. Some versions of ALF multiply this channel's model by 1 + exp(-beta omega): "
            "Default_used should be the model times omega coth(beta omega/2).",
        },
    ),
    "json": Code("prior.json", "`model` is the average over the cell around each `omega`.", pair_kernel="fermionic"),
}
