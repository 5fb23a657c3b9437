"""The picture of a quench: the contact in time, and the momentum distribution at a few times."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from lwcore.drawing import panels
from lwcore.drawing.view import View

SNAPSHOTS = np.array([0, 1 / 16, 1 / 4, 1])  # shares of the whole time
TAIL_REACH = 3  # times as far as the distribution itself is drawn


def draw(view: View, picture: str) -> Figure:
    figure, (contact, occupation, tail) = panels.new_figure(1, 3)
    result = view.result
    panels.curve(contact, view, "contact")
    final = result["equilibrium"]["contact"] / view.size(view.declared("contact")["unit"])
    label = f"equilibrium, at $T/T_F$ = {result['equilibrium']['T_over_TF']:#.3g}"
    contact.axhline(final, color="k", linestyle="--", linewidth=1, label=label)
    contact.set_ylim(0, 1.15 * max(final, contact.get_ylim()[1]))
    contact.legend(frameon=False, loc="best")

    t, share = SNAPSHOTS * result["t_max"] / view.size({"time": 1}), np.linspace(0, 1, panels.CURVE_POINTS)
    near, far = share * view.p_max, share * view.p_max * TAIL_REACH
    slow, fast = (view.values("occupation", p=p, t=t).T for p in (near, far))
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(t)))
    for time, low, high, height, colour in zip(t, slow, fast, view.values("contact", t=t), colours, strict=True):
        occupation.plot(near, low, color=colour, label=f"{time:.3g}")
        tail.plot(far, far**4 * high, color=colour)
        tail.plot(far[-1], height, "<", color=colour, clip_on=False)
    occupation.legend(title=view.axis_label("occupation", "t"), frameon=False)
    occupation.set(xlim=(0, near[-1]), ylabel=view.label("occupation"), title="momentum distribution")
    tail.set(
        xlim=(0, far[-1]), ylabel=view.labelled("p^4 n(p, t)", {"momentum": 4}), title="its tail; ◀ is the contact"
    )
    for axes in (occupation, tail):
        axes.set(xlabel=view.axis_label("occupation", "p"), ylim=(0, None))
        axes.grid(color="0.92")
    return figure
