// The line plots: the two cuts, the density of states and the rf spectrum, each with a curve for every solve.

import { axis, COLOURS, Figure } from "./figure.js";
import { rounded } from "./numbers.js";
import { CHANNELS, cutMomentum, frequencyWindow } from "./ranges.js";
import { cellAverages, rfSpectrum } from "./sampling.js";
import { columnOf, labelOf } from "./units.js";
import { setView } from "./view.js";

export const CUT_CELLS = 600;
const DOS_CELLS = 300;
const DECADES = 6; // of a logarithmic axis
const DASHES = ["solid", "5px,3px"];

function valueAxis(label, traces, scale) {
  const top = Math.log10(Math.max(...traces.flatMap(({ y }) => y)));
  if (scale === "linear" || !Number.isFinite(top)) return axis(label, { rangemode: "tozero" });
  return axis(label, { type: "log", range: [top - DECADES, top + 0.2], dtick: 1 });
}

/** A subclass says which quantity it draws, what else that depends on, and how to sample it. */
class Curves {
  constructor(id, channel, scale) {
    this.scale = scale;
    this.channel = channel;
    this.figure = new Figure(id);
    this.figure.on("plotly_relayout", (change) => this.#zoom(change));
  }

  show(view, solves) {
    const window = frequencyWindow(this.channel, view, solves);
    const fixed = this.fixed(view, solves);
    const inputs = [
      solves.map(({ id }) => id),
      view.units,
      view.spin,
      view[this.scale],
      this.quantity(view),
      window,
      fixed,
    ];
    this.figure.show(inputs, () => this.#picture(view, solves, window, fixed));
  }

  async #picture(view, solves, window, fixed) {
    const quantity = this.quantity(view);
    const curves = await Promise.all(solves.map((solve) => this.sample(solve, view, window, fixed)));
    const traces = curves.map(({ omega, values }, n) => ({
      x: omega,
      y: quantity === "pair_spectral" ? values.map(Math.abs) : values,
      mode: "lines",
      line: { color: COLOURS[n], dash: DASHES[n], width: 2, simplify: false },
      hovertemplate: "%{y:.4g} at %{x:.4g}<extra></extra>",
    }));
    const layout = {
      xaxis: axis(labelOf("omega", view.units), { range: [...window], fixedrange: false }),
      yaxis: valueAxis(labelOf(quantity, view.units), traces, view[this.scale]),
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger must be able to scroll past
    };
    const columns = ["solve", ...[...Object.keys(fixed), "omega", quantity].map((name) => columnOf(name, view.units))];
    const rows = () =>
      curves.flatMap(({ omega, values }, n) =>
        omega.map((x, i) => [solves[n].id, ...Object.values(fixed), x, values[i]]),
      );
    return { traces, layout, table: { columns, rows } };
  }

  /** A zoom becomes the view's range, so that the spectrum is sampled anew and the link keeps it. */
  #zoom(change) {
    const { low, high } = CHANNELS[this.channel];
    const [from, to] = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    if (change["xaxis.autorange"]) return setView({ [low]: null, [high]: null });
    if (from === undefined || to === undefined) return;
    const digits = 3 + Math.max(0, Math.ceil(Math.log10(Math.abs(to) / (to - from))));
    setView({ [low]: rounded(from, digits), [high]: rounded(to, digits) });
  }
}

export class Cut extends Curves {
  quantity = (view) => view[this.channel];
  fixed = (view, solves) => ({ [CHANNELS[this.channel].momentum]: cutMomentum(this.channel, view, solves) });

  async sample(solve, view, window, fixed) {
    const { omega, values } = await cellAverages(
      solve,
      view,
      view[this.channel],
      window,
      CUT_CELLS,
      Object.values(fixed),
    );
    return { omega, values: values[0] };
  }
}

export class DensityOfStates extends Curves {
  quantity = () => "dos";
  fixed = () => ({});
  sample = (solve, view, window) => cellAverages(solve, view, "dos", window, DOS_CELLS);
}

export class RfSpectrum extends Curves {
  quantity = () => "rf_ejection";
  fixed = (view) => ({ width: view.rf_width ?? 0 });
  sample = rfSpectrum;
}
