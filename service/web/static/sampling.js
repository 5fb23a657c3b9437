// A solve's quantities on the points of a plot. Axes and values are in the view's units; the server's are thermal.

import { ApiError, requestJson, solvePath } from "./api.js";
import { isUniform } from "./names.js";
import { evenly, rounded } from "./numbers.js";
import { declared, sizeOf } from "./units.js";

const KEPT = 32; // maps and windows; enough to switch back and forth without asking again
const [RF_CELLS, CLOUD_CELLS] = [1500, 400];
const RF_CROWDING = 7; // a dilute gas has a line at zero far narrower than the window; e^-7 of it is still resolved
// An rf line reaches as far as this share of its height, and holds this share of its weight; then comes a margin.
const [VISIBLE, BULK, MARGIN] = [0.01, 0.7, 0.25];

const kept = new Map();

function checkWindow([low, high]) {
  if (low < high) return;
  throw new ApiError({ code: "invalid_field", message: `The range of ω must rise, not go from ${low} to ${high}.` });
}

const scaled = (value, factor) =>
  Array.isArray(value) ? value.map((it) => scaled(it, factor)) : typeof value === "number" ? value * factor : value;

export async function evaluate(solve, { units, spin }, quantity, axes = {}) {
  const body = { quantity, spin };
  for (const [name, points] of Object.entries(axes)) {
    body[name] = scaled(points, sizeOf(declared(solve, quantity, name).unit, units, solve));
  }
  const { values } = await requestJson(`${solvePath(solve.id)}/evaluate`, { body });
  const inView = (value, unit) => scaled(value, 1 / sizeOf(unit, units, solve));
  const parts = Object.entries(declared(solve, quantity).parts).map(([name, unit]) => [name, inView(values[name], unit)]);
  return parts.length ? Object.fromEntries(parts) : inView(values, declared(solve, quantity).unit);
}

async function remembered(compute, solve, view, ...where) {
  const key = JSON.stringify([compute.name, solve.id, view.units, view.spin, where]);
  const value = kept.get(key) ?? (await compute(solve, view, ...where));
  kept.set(key, value);
  if (kept.size > KEPT) kept.delete(kept.keys().next().value);
  return value;
}

/** {omega, values, floor}: the middles of the cells, the averages over them, and the error floor if there is one. */
async function overCells(solve, view, quantity, edges, others) {
  const omega = edges.slice(1).map((edge, i) => (edge + edges[i]) / 2);
  const name = declared(solve, quantity).floor;
  const [values, floor] = await Promise.all([
    evaluate(solve, view, quantity, { omega_edges: edges, ...others }),
    name && evaluate(solve, view, name, { omega, ...others }),
  ]);
  return { omega, values, floor };
}

/** With momenta, `values` and `floor` have a row for each. */
export function cellAverages(solve, view, quantity, window, cells, p = null) {
  checkWindow(window);
  return overCells(solve, view, quantity, evenly(...window, cells + 1), p && { p });
}

/** As `cellAverages`, but remembered: a map costs the server some tenths of a second. */
export const mapAverages = (...where) => remembered(cellAverages, ...where);

export function rfSpectrum(solve, view, window, options) {
  checkWindow(window);
  // Finer cells would show little but the logarithmic spike that a cloud's dilute edge puts at zero.
  if (!isUniform(solve)) return overCells(solve, view, "rf_ejection", evenly(...window, CLOUD_CELLS + 1), options);
  const finest = Math.max(...window.map(Math.abs)) * Math.exp(-RF_CROWDING);
  const edges = evenly(...window.map((end) => Math.asinh(end / finest)), RF_CELLS + 1).map(
    (x) => finest * Math.sinh(x),
  );
  return overCells(solve, view, "rf_ejection", edges, options);
}

/** The part of the window that shows an rf line, if that is much less than the whole. */
export function aroundLine({ omega, values }, [low, high]) {
  const widths = omega.map((_, i) => ((omega[i + 1] ?? high) - (omega[i - 1] ?? low)) / 2);
  let total = 0;
  const below = values.map((value, i) => (total += value * widths[i]));
  const top = Math.max(...values);
  const isBulk = (i) => Math.abs(below[i] / total - 0.5) < BULK / 2;
  const seen = omega.filter((_, i) => values[i] >= VISIBLE * top || isBulk(i));
  const [from, to] = [Math.min(0, seen[0]), Math.max(0, seen.at(-1))];
  const [left, right] = [Math.max(low, from - MARGIN * (to - from)), Math.min(high, to + MARGIN * (to - from))];
  return right - left < (high - low) / 2 ? [rounded(left, 2), rounded(right, 2)] : [low, high];
}

/** {reach, low, high}: the momenta and frequencies within which all these solves take a quantity from their grids. */
export async function trustedWindow(solves, view, quantity) {
  const { window, bounds } = declared(solves[0], quantity);
  if (!window) return { reach: Infinity, low: -Infinity, high: Infinity };
  const windows = await Promise.all(solves.map((solve) => remembered(evaluate, solve, view, window)));
  const all = (name) => windows.map((each) => each[name]).filter((end) => end !== null);
  return { reach: Math.min(...all("p_max")), low: Math.max(...all(bounds[0])), high: Math.min(...all(bounds[1])) };
}
