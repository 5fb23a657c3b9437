// The maps over momentum and frequency. A second solve is laid over the first as contour lines.

import { valueLabel } from "./curves.js";
import { byId, element } from "./elements.js";
import { axis, Figure, plotText } from "./figure.js";
import { rounded } from "./numbers.js";
import { CHANNELS, cutMomentum, frequencyWindow, momentumReach } from "./ranges.js";
import { mapAverages, trustedWindow } from "./sampling.js";
import { floorDots, mapVeils } from "./trust.js";
import { columnOf, labelOf } from "./units.js";
import { setView } from "./view.js";

const [MOMENTA, CELLS] = [140, 200]; // about one for every other pixel
const DECADES = { fermion: 3, pair: 4 }; // enough for the weak, downward branches
const BRIGHTEST = 0.998; // the quantile at the top of the scale: one sharp pole must not darken all the rest
const SHADES = 100; // that the eye tells apart on a linear scale
const CONTOURS = [
  { share: 1 / 3, width: 2 },
  { share: 1 / 30, width: 1.2, dash: "3px,3px" },
]; // of its own top
const CONTOUR_COLOUR = "#ff8a4c"; // the second solve's colour, light enough to show on the map

const magnitudes = (rows) => rows[0].map((_, cell) => rows.map((row) => Math.abs(row[cell])));

function topOf(sizes) {
  const sorted = Float64Array.from(sizes.flat()).sort();
  return sorted[Math.floor(BRIGHTEST * sorted.length)] || sorted.at(-1) || 1;
}

function colourScale(channel, sizes, colours) {
  const top = topOf(sizes);
  const linear = { of: (size) => size, low: 0, high: top, least: top / SHADES, ticks: { exponentformat: "power" } };
  if (colours === "linear") return linear;
  const high = Math.log10(top);
  const low = high - DECADES[channel];
  const tickvals = Array.from({ length: DECADES[channel] }, (_, i) => Math.ceil(low) + i);
  const ticktext = tickvals.map((power) => plotText(`10^{${String(power).replace("-", "−")}}`));
  return {
    of: (size) => Math.max(Math.log10(size), low - 1),
    low,
    high,
    least: 10 ** low,
    ticks: { tickvals, ticktext },
  };
}

function heatmap(x, y, sizes, below, scale, label) {
  const colorbar = {
    title: { text: plotText(label), side: "right" },
    thickness: 10,
    outlinewidth: 0,
    xpad: 4,
    ypad: 0,
  };
  return {
    type: "heatmap",
    x,
    y,
    z: sizes.map((row) => row.map(scale.of)),
    zmin: scale.low,
    zmax: scale.high,
    customdata: sizes,
    text: below.map((row) => row.map((is) => (is ? ", below the error floor" : ""))),
    colorscale: "Viridis",
    colorbar: { ...colorbar, ...scale.ticks },
    hovertemplate: "%{customdata:.3g} at (%{x:.3g}, %{y:.3g})%{text}<extra></extra>",
  };
}

function contours(x, y, sizes) {
  const top = topOf(sizes);
  const z = sizes.map((row) => row.map((size) => Math.max(Math.log10(size / top), -4)));
  return CONTOURS.map(({ share, ...style }) => ({
    type: "contour",
    x,
    y,
    z,
    contours: { coloring: "none", start: Math.log10(share), end: Math.log10(share), size: 1 },
    line: { color: CONTOUR_COLOUR, ...style },
    hoverinfo: "skip",
  }));
}

async function picture(channel, view, solves, window, reach) {
  const [quantity, { units }, [first]] = [view[channel], view, solves];
  const p = Array.from({ length: MOMENTA }, (_, i) => ((i + 0.5) * reach) / MOMENTA);
  const [trusted, ...maps] = await Promise.all([
    trustedWindow(solves, view, quantity),
    ...solves.map((solve) => mapAverages(solve, view, quantity, window, CELLS, p)),
  ]);
  const { omega } = maps[0];
  const [sizes, others] = maps.map(({ values }) => magnitudes(values));
  const scale = colourScale(channel, sizes, view.colours);
  // What is too faint to have a colour needs no mark.
  const floors = maps[0].floor && magnitudes(maps[0].floor);
  const below = sizes.map((row, j) => row.map((size, i) => Boolean(floors) && Math.max(size, scale.least) < floors[j][i]));
  const traces = [heatmap(p, omega, sizes, below, scale, valueLabel(quantity, units, first)), ...floorDots(p, omega, below)];
  const { shapes, annotations } = mapVeils(window, reach, trusted);
  const zero = { type: "line", x0: 0, x1: reach, y0: 0, y1: 0, line: { color: "#ffffff70", width: 1, dash: "dot" } };
  if (others) traces.push(...contours(p, omega, others));
  const layout = {
    xaxis: axis(labelOf(quantity, "p", units, first), { range: [0, reach] }),
    yaxis: axis(labelOf(quantity, "omega", units, first), { range: [...window] }),
    margin: { l: 56, r: 76, t: 8, b: 44 },
    shapes: [zero, ...shapes],
    annotations,
  };
  const columns = ["solve", ...["p", "omega", null].map((name) => columnOf(quantity, name, units, first))];
  const rows = () =>
    maps.flatMap(({ values }, n) =>
      values.flatMap((row, i) => row.map((value, j) => [solves[n].id, p[i], omega[j], value])),
    );
  return { traces, layout, table: { columns, rows } };
}

export class SpectralMap {
  #cut = 0;
  #reach = 1;
  #marker = element("div", { className: "cut-marker" }); // not Plotly's, so that moving it repaints no map

  quantity = (view) => view[this.channel];

  constructor(channel) {
    this.channel = channel;
    this.figure = new Figure(`${channel}-map`);
    this.slider = byId(`${channel}-slider`);
    this.slider.oninput = () => this.#moveCut(this.slider.valueAsNumber);
    this.figure.on("plotly_afterplot", () => this.#placeMarker());
    this.#followPointer(this.figure.node);
  }

  show(view, solves) {
    const { channel } = this;
    const window = frequencyWindow(channel, view, solves);
    const reach = momentumReach(channel, view, solves);
    [this.#cut, this.#reach] = [cutMomentum(channel, view, solves), reach];
    Object.assign(this.slider, { max: reach, step: this.#step(), value: this.#cut });
    const inputs = [solves.map(({ id }) => id), view.units, view.spin, view[channel], view.colours, window, reach];
    this.figure.show(inputs, () => picture(channel, view, solves, window, reach));
    this.#placeMarker();
  }

  #step() {
    return 10 ** Math.floor(Math.log10(this.#reach / 50));
  }

  #moveCut(momentum) {
    const stepped = Math.round(momentum / this.#step()) * this.#step();
    setView({ [CHANNELS[this.channel].momentum]: rounded(Math.min(Math.max(stepped, 0), this.#reach), 6) });
  }

  #placeMarker() {
    const { node } = this.figure;
    const box = node.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!box) return;
    const outer = node.getBoundingClientRect();
    const share = this.#cut / node.layout.xaxis.range[1];
    const place = { left: box.left - outer.left + share * box.width, top: box.top - outer.top, height: box.height };
    for (const [name, pixels] of Object.entries(place)) this.#marker.style[name] = `${pixels}px`;
    this.#marker.hidden = share > 1;
    node.append(this.#marker);
  }

  /** A finger may be about to scroll the page, so it moves the cut only once it has lifted or gone sideways. */
  #followPointer(node) {
    const follow = (event) => {
      const point = node.hasPointerCapture(event.pointerId) && this.figure.locate(event);
      if (point) this.#moveCut(point.x);
    };
    node.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !this.figure.locate(event)?.inside) return;
      node.setPointerCapture(event.pointerId);
      if (event.pointerType === "mouse") follow(event);
    });
    node.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse" || Math.abs(event.movementX) > Math.abs(event.movementY)) follow(event);
    });
    node.addEventListener("pointerup", follow);
  }
}
