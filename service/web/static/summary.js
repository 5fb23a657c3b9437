// The main numbers and the certificate, as tables.

import { byId, element, formula } from "./elements.js";
import { gasName, isPolarized, methodName } from "./names.js";
import { rounded, short, significant } from "./numbers.js";
import { declared, ENERGY, inUnits, labelOf, MOMENTUM, sizeOf } from "./units.js";
import { numbers } from "./vocabulary.js";

const ROLES = ["first", "second"];
const PARTICLES = { up: "Fermions ↑", down: "Fermions ↓", pair: "Pairs" };
const CHECKS = {
  residual: "residual of the last sweep",
  sum_rule: "sum rule, |∫A dω − 1|",
  green_mismatch: "G against imaginary time",
  pair_mismatch: "G_{p} against imaginary time",
  line_change: "change of Σ with resolution",
  anomalous_mismatch: "F against imaginary time",
  gap_error: "error of the gap",
  density_error: "error of the density",
  contact_error: "error of the contact",
};

const cell = (text, className = "") => element("td", { className }, formula(text));
const heading = (text, scope, className = "") => element("th", { scope, className }, formula(text));
const row = (...cells) => element("tr", {}, ...cells);

export function numberRow(label, symbol, values) {
  const title = element("th", { scope: "row" }, element("span", { className: "hint" }, `${label} `), formula(symbol));
  return row(title, ...values.map((value) => cell(significant(value))));
}

export const tableHead = (solves) =>
  solves.length > 1 ? [element("thead", {}, row(cell(""), ...ROLES.map((role) => heading(role, "col", role))))] : [];

/** One row, or two for a number of each spin in a polarized gas. */
function numberRows(view, solves, [name, { label, symbol, unit, fixed_in, columns, at }]) {
  const units = view.units === "lab" ? "fermi" : view.units; // the lab's numbers have rows of their own
  const arrows = columns.length > 1 && solves.some(isPolarized) ? ["↑", "↓"] : [""];
  const dimension = new Set(solves.map(({ result }) => result.dimension)).size > 1 ? "d" : solves[0].result.dimension;
  return arrows.flatMap((arrow, spin) => {
    const values = solves.map((solve) => {
      const value = [at ? solve.result[at[0]]?.[at[1]] : solve.result[name]].flat()[spin] ?? null;
      return value && (value * sizeOf(unit, fixed_in, solve)) / sizeOf(unit, units, solve);
    });
    if (values.every((value) => value === null)) return [];
    return [numberRow(label, inUnits(symbol.replace("{spin}", arrow), units, { result: { dimension } }), values)];
  });
}

/** Where each particle's spectrum comes from the grid, and the height of its error floor. */
function windows(solve, units) {
  const polarized = isPolarized(solve);
  const particles = Object.keys(PARTICLES).filter((name) => solve.result.trust && (polarized || name !== "down"));
  return particles.map((name) => {
    const { p_max, omega_min, omega_max, floor } = solve.result.trust[name];
    const quantity = name === "pair" ? "pair_spectral" : "spectral";
    const [p, omega, value] = ["p", "omega", null].map((axis) => labelOf(quantity, axis, units, solve));
    const text = (number, unit) => short(rounded(number / sizeOf(unit, units, solve), 3));
    const window = `${p} up to ${text(p_max, MOMENTUM)}, ${omega} from ${text(omega_min, ENERGY)} to ${text(omega_max, ENERGY)}`;
    const noise = `at rest, clear of the error floor above ${value} = ${significant(floor / sizeOf(declared(solve, quantity).unit, units, solve), 2)}`;
    const title = polarized ? PARTICLES[name] : PARTICLES[name].replace(" ↑", "");
    return element("p", { className: "hint" }, formula(`${title}: window ${window}; ${noise}.`));
  });
}

export function verdict({ met, message, warnings = [] }) {
  const cautions = warnings.map((warning) => element("span", { className: "caution" }, warning));
  const [said, ...limits] = met ? message.split(/(?<=\.)(?= )/) : [message]; // what limits a success is no good news
  return element("span", {}, element("span", { className: met ? "met" : "missed" }, said), ...limits, ...cautions);
}

function certificate(solve, units, role) {
  const { request, result } = solve;
  const { limits, grid } = result.certificate;
  const checks = Object.entries(limits).map(([name, limit]) => {
    const value = result.certificate[name];
    const found = cell(significant(value, 2), value <= limit ? "met" : "missed");
    return row(heading(CHECKS[name] ?? name.replaceAll("_", " "), "row"), found, cell(short(limit)));
  });
  const head = element("thead", {}, row(...["check", "found", "limit"].map((text) => heading(text, "col"))));
  const steps = Object.entries(grid ?? {}).map(([name, value]) => `${name} = ${rounded(value, 3)}`);
  return [
    element("p", { className: role }, formula(`${gasName(request)} (${methodName(request)})`)),
    element("p", {}, verdict(result.certificate)),
    element("table", {}, head, element("tbody", {}, ...checks)),
    ...(result.certificate.notes ?? []).map((note) => element("p", { className: "note" }, note)),
    ...windows(solve, units),
    element("p", { className: "hint" }, grid ? `Grid, in thermal units: ${steps.join(", ")}.` : ""),
  ];
}

export function showSummary(view, solves) {
  const two = solves.length > 1;
  const shown = Object.entries(numbers).filter(
    ([, it]) => it.symbol && (!it.polarized_only || solves.some(isPolarized)),
  );
  const rows = shown.flatMap((number) => numberRows(view, solves, number));
  byId("numbers").replaceChildren(...tableHead(solves), element("tbody", {}, ...rows));
  byId("conversion").textContent = solves[0].result.lab?.conversion ?? "";
  const certificates = solves.flatMap((solve, n) => certificate(solve, view.units, two ? ROLES[n] : ""));
  byId("certificates").replaceChildren(...certificates);
}
