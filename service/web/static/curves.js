// The line plots, each with a curve for every solve.

import { axis, COLOURS, Figure } from "./figure.js";
import { evenly, rounded } from "./numbers.js";
import { givenOptions, showOptions } from "./options.js";
import { CHANNELS, cutMomentum, frequencyWindow, momentumReach } from "./ranges.js";
import { aroundLine, cellAverages, evaluate, rfSpectrum, trustedWindow } from "./sampling.js";
import { curveVeils, floorArea, floorCaption } from "./trust.js";
import { columnOf, declared, labelOf, sizeOf } from "./units.js";
import { setView } from "./view.js";

export const CUT_CELLS = 600;
const DOS_CELLS = 300;
const RF_ZOOMS = 2; // each by up to a factor of 10^4
const POINTS = 201; // of a smooth function of momentum or time
const DECADES = 6; // of a logarithmic axis
const FAINTEST = 1e-9; // share of its top that such an axis is stretched to show
const SIGNED = ["pair_spectral", "anomalous_spectral"];
const DASHES = ["solid", "5px,3px"];

/** A spectrum with the sign of ω is drawn by its size. */
export const valueLabel = (quantity, units, solve) =>
  labelOf(quantity, null, units, solve).replace(declared(solve, quantity).symbol, SIGNED.includes(quantity) ? "|$&|" : "$&");

export const topOf = (traces) => Math.max(...traces.flatMap(({ y }) => y));

/** The axis, and a function that gives a value's share of its height. On a log axis, `faint` stays in sight. */
function valueAxis(label, top, scale, faint = top) {
  if (scale !== "log" || !(top > 0)) return [axis(label, { rangemode: "tozero" }), (value) => value / top];
  const [low, high] = [Math.min(Math.log10(top) - DECADES, Math.log10(faint) - 2), Math.log10(top) + 0.2];
  const options = { type: "log", range: [low, high], dtick: Math.ceil((high - low) / (DECADES + 2)) };
  return [axis(label, options), (value) => (Math.log10(value) - low) / (high - low)];
}

export const traceOf = (x, y, n) => ({
  x,
  y,
  mode: "lines",
  line: { color: COLOURS[n], dash: DASHES[n], width: 2, simplify: false },
  hovertemplate: "%{y:.4g} at %{x:.4g}<extra></extra>",
});

/** `curves` holds an [x, values] for each solve, and `fixed` the quantity's other arguments. */
function tableOf(quantity, along, { units }, solves, fixed, curves) {
  const names = [...Object.keys(fixed), along, null];
  return {
    columns: ["solve", ...names.map((name) => columnOf(quantity, name, units, solves[0]))],
    rows: () =>
      curves.flatMap(([x, values], n) => x.map((at, i) => [solves[n].id, ...Object.values(fixed), at, values[i]])),
  };
}

/** Over frequency. A subclass says which quantity it draws, what else that depends on, and how to sample it. */
class Spectra {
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
      view[CHANNELS[this.channel].low],
      view[CHANNELS[this.channel].high],
      fixed,
    ];
    this.figure.show(inputs, () => this.#picture(view, solves, window, fixed));
  }

  /** The window to draw, and a curve for each solve. */
  async sampled(view, solves, window, fixed) {
    return [window, await Promise.all(solves.map(async (solve) => this.sample(solve, view, window, fixed)))];
  }

  async #picture(view, solves, wide, fixed) {
    const quantity = this.quantity(view);
    const [trusted, [window, curves]] = await Promise.all([
      trustedWindow(solves, view, quantity),
      this.sampled(view, solves, wide, fixed),
    ]);
    const traces = curves.map(({ omega, values }, n) => traceOf(omega, values.map(Math.abs), n));
    const top = topOf(traces);
    const floors = curves.filter(({ floor }) => floor).map(({ omega, floor }) => floorArea(omega, floor, top));
    // A molecule's line is far higher than the continuum, which the curve ends in.
    const continuum = this.channel === "pair" ? Math.max(traces[0].y.at(-1), top * FAINTEST) : top;
    const [yaxis, height] = valueAxis(valueLabel(quantity, view.units, solves[0]), top, view[this.scale], continuum);
    const { shapes, annotations } = curveVeils(window, trusted, fixed.p);
    const layout = {
      xaxis: axis(labelOf(quantity, "omega", view.units, solves[0]), { range: [...window], fixedrange: false }),
      yaxis,
      shapes,
      annotations: [...annotations, ...floors.flatMap((area) => floorCaption(area, height)).slice(0, 1)],
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger must be able to scroll past
    };
    const drawn = curves.map(({ omega, values }) => [omega, values]);
    return { traces: [...traces, ...floors], layout, table: tableOf(quantity, "omega", view, solves, fixed, drawn) };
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

export class Cut extends Spectra {
  quantity = (view) => view[this.channel];
  fixed = (view, solves) => ({ p: cutMomentum(this.channel, view, solves) });

  async sample(solve, view, window, { p }) {
    const { omega, values, floor } = await cellAverages(solve, view, view[this.channel], window, CUT_CELLS, [p]);
    return { omega, values: values[0], floor: floor[0] };
  }
}

export class DensityOfStates extends Spectra {
  quantity = () => "dos";
  fixed = () => ({});
  sample = (solve, view, window) => cellAverages(solve, view, "dos", window, DOS_CELLS);
}

export class RfSpectrum extends Spectra {
  quantity = () => "rf_ejection";
  fixed = (view, [solve]) => ({ width: 0, ...givenOptions(view, solve, this.quantity()) });
  sample = rfSpectrum;

  show(view, solves) {
    const [card, quantity] = [this.figure.node.closest(".card"), this.quantity()];
    showOptions(card, view.units, solves[0], quantity, givenOptions(view, solves[0], quantity));
    super.show(view, solves);
  }

  /** Unless the user has chosen it, the window closes in on the line: a hot gas's is far narrower than T. */
  async sampled(view, solves, window, fixed, zooms = RF_ZOOMS) {
    const [, curves] = await super.sampled(view, solves, window, fixed);
    const ends = curves.flatMap((curve) => aroundLine(curve, window));
    const closer = [Math.min(...ends), Math.max(...ends)];
    const stays = !zooms || view.rf_min !== null || view.rf_max !== null || String(closer) === String(window);
    return stays ? [window, curves] : this.sampled(view, solves, closer, fixed, zooms - 1);
  }
}

/** A quantity over its last axis, which is the momentum or the imaginary time. */
export class PlainCurves {
  constructor(id, quantity, scale = null) {
    this.quantity = () => quantity;
    this.scale = scale;
    this.figure = new Figure(id);
  }

  fits = (solve) => !declared(solve, this.quantity(), "t");

  show(view, solves) {
    const [form] = declared(solves[0], this.quantity()).forms;
    const fixed = form.length > 1 ? { p: cutMomentum("green", view, solves) } : {};
    const inputs = [solves.map(({ id }) => id), view.units, view.spin, view[this.scale], fixed];
    this.figure.show(inputs, () => this.#picture(view, solves, form.at(-1), fixed));
  }

  async #picture(view, solves, along, fixed) {
    const quantity = this.quantity();
    const sample = async (solve) => {
      // In thermal units, where the last time is exactly beta.
      const size = (name) => sizeOf(declared(solve, quantity, name).unit, view.units, solve);
      const end = along === "p" ? 2 * momentumReach("green", view, solves) * size("p") : 1;
      const points = evenly(0, end, POINTS);
      const axes = { [along]: points, ...(along !== "p" && { p: [fixed.p * size("p")] }) };
      const values = (await evaluate(solve, { ...view, units: "thermal" }, quantity, axes)).flat();
      return [points.map((x) => x / size(along)), values.map((value) => value / size(null))];
    };
    const curves = await Promise.all(solves.map(sample));
    const traces = curves.map((curve, n) => traceOf(...curve, n));
    const layout = {
      xaxis: axis(labelOf(quantity, along, view.units, solves[0])),
      yaxis: valueAxis(valueLabel(quantity, view.units, solves[0]), topOf(traces), view[this.scale])[0],
    };
    return { traces, layout, table: tableOf(quantity, along, view, solves, fixed, curves) };
  }
}
