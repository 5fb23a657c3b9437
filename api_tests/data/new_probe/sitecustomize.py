"""A probe in one file, for test_parts.py. Python runs this at the start of every process that has it on its path."""

import lwcore.probes
from lwcore.declared.axes import Axis
from lwcore.declared.field import Field
from lwcore.declared.number import Number
from lwcore.declared.part import Curves, Part
from lwcore.model.limits import MOMENTUM, Range
from lwcore.model.units import ENERGY
from lwcore.model.units import MOMENTUM as WAVE_NUMBER
from lwcore.probes.probe import Probe

KICK = Axis("kick", "momentum transfer", "k", WAVE_NUMBER, MOMENTUM)
FIELD = Field("recoil", float, "method", "recoil", "momenta", Range(0, 9), most=3, if_asked=True)
NUMBERS = (
    Number("recoil", "if asked", type=dict, column=False),
    Number(
        "top_recoil", "its energy", None, "top recoil", "E_{r}/{E}", ENERGY, at=("recoil", "top"), asked_by="recoil"
    ),
)


def check(gas, options):
    if gas.dimension != 3:
        raise ValueError("a recoil needs three dimensions")


def work():
    import numpy as np

    from lwcore.declared.quantity import Quantity
    from lwcore.probes.work import Work

    class Recoil:
        def __init__(self, momenta):
            self.stored_axes = {"kick": np.array(momenta)}

        def summary(self):
            return {"top": float(self.stored_axes["kick"].max() ** 2)}

        def state(self):
            return {"recoil_momenta": self.stored_axes["kick"]}, {}

    energy = Quantity("recoil_energy", "recoil", "E(k)", lambda _, k: k**2, (KICK,), (), ENERGY, {"recoil": True})
    return Work(
        lambda subject, certificate: (Recoil(subject.options["recoil"]), certificate),
        lambda arrays, _: Recoil(arrays["recoil_momenta"]),
        [energy],
    )


def draw(view, picture):
    from lwcore.drawing import panels

    figure, (axes,) = panels.new_figure(1, 1)
    panels.curve(axes, view, "recoil_energy")
    return figure


CURVES = (Curves("recoils", "Recoil", ("recoil_energy",)),)
PART = Part("recoil", (FIELD,), NUMBERS, axes=(KICK,), curves=CURVES, pictures=("recoil",), draw=draw)
lwcore.probes.PROBES += (Probe(PART, check, work),)
