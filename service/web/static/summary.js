// The main numbers and the certificate, as tables.

import { byId, element, formula } from "./elements.js";
import { gasName, isPolarized, methodName } from "./names.js";
import { rounded, short, significant } from "./numbers.js";
import { inUnits, unitOfPower } from "./units.js";

const ROLES = ["first", "second"];

const perParticle = (overEF, { k_F }) => (overEF === null ? null : overEF * k_F ** 2);

// A name, a symbol, the value in thermal units, and its dimension as a power of a momentum.
const COMMON = [
  ["temperature", "T/T_{F}", (result) => result.T_over_TF, 0],
  ["critical temperature", "T_{c}/T_{F}", (result) => result.Tc_over_TF, 0],
  ["coupling", "1/{k}a", (result) => result.inv_a, 1],
];
const BALANCED = [
  ["chemical potential", "μ/{E}", (result) => result.beta_mu[0], 2],
  ["total density", "n/{k}^{3}", (result) => 2 * result.densities[0], 3],
];
const POLARIZED = [
  ["polarization", "(n↑ − n↓)/n", (result) => result.polarization, 0],
  ["chemical potential", "μ↑/{E}", (result) => result.beta_mu[0], 2],
  ["chemical potential", "μ↓/{E}", (result) => result.beta_mu[1], 2],
  ["density", "n↑/{k}^{3}", (result) => result.densities[0], 3],
  ["density", "n↓/{k}^{3}", (result) => result.densities[1], 3],
];
const THERMODYNAMIC = [
  ["contact", "C/{k}^{4}", (result) => result.contact, 4],
  ["pressure", "P/n{E}", (result) => perParticle(result.pressure_over_nEF, result), 2],
  ["energy", "E/N{E}", (result) => perParticle(result.energy_over_nEF, result), 2],
  ["entropy", "S/N", (result) => result.entropy_per_particle, 0],
  ["Thouless value", "G_{p}^{−1}(0, 0) {E}/{k}^{3}", (result) => result.thouless, 1],
];
const CHECKS = {
  residual: "residual of the last sweep",
  sum_rule: "sum rule, |∫A dω − 1|",
  green_mismatch: "G against imaginary time",
  pair_mismatch: "G_{p} against imaginary time",
  line_change: "change of Σ with resolution",
};

const cell = (text, className = "") => element("td", { className }, formula(text));
const heading = (text, scope, className = "") => element("th", { scope, className }, formula(text));
const row = (...cells) => element("tr", {}, ...cells);

function numberRows({ units }, solves) {
  const quantities = [...COMMON, ...(solves.some(isPolarized) ? POLARIZED : BALANCED), ...THERMODYNAMIC];
  return quantities.flatMap(([name, symbol, thermal, power]) => {
    const values = solves.map((solve) => {
      const value = thermal(solve.result) ?? null;
      return value && value / unitOfPower(power, units, solve);
    });
    if (values.every((value) => value === null)) return [];
    const label = element("th", { scope: "row" }, element("span", { className: "hint" }, `${name} `));
    label.append(formula(inUnits(symbol, units)));
    return [row(label, ...values.map((value) => cell(significant(value))))];
  });
}

export const verdict = ({ met, message }) => element("span", { className: met ? "met" : "missed" }, message);

function certificate({ request, result }, role) {
  const { limits, grid } = result.certificate;
  const checks = Object.entries(limits).map(([name, limit]) => {
    const value = result.certificate[name];
    const found = cell(significant(value, 2), value <= limit ? "met" : "missed");
    return row(heading(CHECKS[name] ?? name, "row"), found, cell(short(limit)));
  });
  const head = element("thead", {}, row(...["check", "found", "limit"].map((text) => heading(text, "col"))));
  const steps = Object.entries(grid ?? {}).map(([name, value]) => `${name} = ${rounded(value, 3)}`);
  return [
    element("p", { className: role }, formula(`${gasName(request)} (${methodName(request)})`)),
    element("p", {}, verdict(result.certificate)),
    element("table", {}, head, element("tbody", {}, ...checks)),
    element("p", { className: "hint" }, grid ? `Grid, in thermal units: ${steps.join(", ")}.` : ""),
  ];
}

export function showSummary(view, solves) {
  const two = solves.length > 1;
  const head = two ? [element("thead", {}, row(cell(""), ...ROLES.map((role) => heading(role, "col", role))))] : [];
  byId("numbers").replaceChildren(...head, element("tbody", {}, ...numberRows(view, solves)));
  byId("certificates").replaceChildren(...solves.flatMap((solve, n) => certificate(solve, two ? ROLES[n] : "")));
}
