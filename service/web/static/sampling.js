// A solve's spectra on the points of a plot. Axes and values are in the view's units; the server's are thermal.

import { ApiError, requestJson, solvePath } from "./api.js";
import { evenly } from "./numbers.js";
import { unitOf } from "./units.js";

const KEPT = 12; // maps; enough to switch back and forth without asking again
const RF_POINTS = 400;
const RF_CROWDING = 7; // a dilute gas has a line at zero far narrower than the window; e^-7 of it is still resolved

const maps = new Map();

function checkWindow([low, high]) {
  if (low < high) return;
  throw new ApiError({ code: "invalid_field", message: `The range of ω must rise, not go from ${low} to ${high}.` });
}

async function evaluate(solve, { units, spin }, quantity, axes) {
  const body = { quantity, spin };
  for (const [name, points] of Object.entries(axes)) {
    const unit = unitOf(name === "p" ? "p" : "omega", units, solve);
    body[name] = Array.isArray(points) ? points.map((point) => point * unit) : points * unit;
  }
  const { values } = await requestJson(`${solvePath(solve.id)}/evaluate`, { body });
  const unit = unitOf(quantity, units, solve);
  const scaled = (value) => (Array.isArray(value) ? value.map(scaled) : value && value / unit);
  return scaled(values);
}

/** {omega, values}: the middles of the cells and the averages over them; with momenta, a row for each. */
export async function cellAverages(solve, view, quantity, window, cells, p = null) {
  checkWindow(window);
  const edges = evenly(...window, cells + 1);
  const values = await evaluate(solve, view, quantity, { omega_edges: edges, ...(p && { p }) });
  return { omega: edges.slice(1).map((edge, i) => (edge + edges[i]) / 2), values };
}

/** As `cellAverages`, but remembered: a map costs the server some tenths of a second. */
export async function mapAverages(solve, view, ...where) {
  const key = JSON.stringify([solve.id, view.units, view.spin, where]);
  if (!maps.has(key)) maps.set(key, await cellAverages(solve, view, ...where));
  const map = maps.get(key);
  if (maps.size > KEPT) maps.delete(maps.keys().next().value);
  return map;
}

export async function rfSpectrum(solve, view, window) {
  checkWindow(window);
  const finest = Math.max(...window.map(Math.abs)) * Math.exp(-RF_CROWDING);
  const crowded = evenly(...window.map((end) => Math.asinh(end / finest)), RF_POINTS).map((x) => finest * Math.sinh(x));
  const omega = [...crowded.slice(1, -1), ...evenly(...window, RF_POINTS / 2)].sort((a, b) => a - b);
  return { omega, values: await evaluate(solve, view, "rf_ejection", { omega, width: view.rf_width ?? 0 }) };
}
