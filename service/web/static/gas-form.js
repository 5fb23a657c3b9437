// The form that names a gas, by density or by chemical potential.

import { byId } from "./elements.js";
import { attempt, clearFaults } from "./explanations.js";
import { onChange, submitSolve, watchOf } from "./following.js";
import { readNumber, rounded, withoutNulls } from "./numbers.js";
import { view } from "./view.js";

const GRID = ["d_omega", "omega_max", "d_p", "p_max"];
const SETTINGS = ["mixing", "tolerance", "max_iterations"];
const INPUTS = {
  T_over_TF: "temperature",
  T_over_Tc: "temperature",
  inv_a: "coupling",
  beta_eb: "coupling",
  "beta_mu.0": "beta_mu",
  "beta_mu.1": "beta_mu_down",
};

const form = byId("gas");
const fields = form.elements;
const filled = { request: null, result: null }; // the ids of the solves that the form was last filled from

const read = (name) => readNumber(fields[name]);
const readAll = (names) => withoutNulls(Object.fromEntries(names.map((name) => [name, read(name)])));

function write(values) {
  for (const [name, value] of Object.entries(values)) fields[name].value = value ?? "";
}

function nameBy(way) {
  fields.by.value = way;
  for (const name of ["density", "mu"]) fields[name].hidden = fields[name].disabled = name !== way;
}

function readGas() {
  if (fields.by.value === "density") {
    return { [fields.temperature_name.value]: read("temperature"), ...readAll(["inv_kFa", "polarization"]) };
  }
  const [up, down] = [read("beta_mu"), read("beta_mu_down")];
  return { beta_mu: down === null ? up : [up, down], [fields.coupling_name.value]: read("coupling") };
}

function readRequest() {
  const method = { theory: fields.theory.value, accuracy: fields.accuracy.value };
  return { ...readGas(), ...method, grid: readAll(GRID), ...readAll(SETTINGS) };
}

function writeMu({ beta_mu, inv_a }) {
  const [up, down] = [beta_mu].flat();
  write({ beta_mu: up, beta_mu_down: down === up ? null : down, coupling_name: "inv_a", coupling: inv_a });
}

function writeDensity({ T_over_TF, T_over_Tc, inv_kFa, polarization }) {
  const temperature_name = T_over_TF ? "T_over_TF" : "T_over_Tc";
  write({ temperature_name, temperature: T_over_TF ?? T_over_Tc, inv_kFa, polarization: polarization || null });
}

function writeRequest(request) {
  clearFaults(byId("gas-problem"));
  nameBy("beta_mu" in request ? "mu" : "density");
  ("beta_mu" in request ? writeMu : writeDensity)(request);
  write({ theory: request.theory, accuracy: request.accuracy });
  const settings = { ...request, ...request.grid };
  for (const name of [...GRID, ...SETTINGS]) write({ [name]: settings[name] });
  if ([...GRID, ...SETTINGS].some((name) => name in settings)) byId("solver-settings").open = true;
}

/** The half of the form that is out of sight gets the same gas in its own units. */
function writeOtherUnits(result) {
  const near = (value) => rounded(value, 6);
  if (fields.by.value === "density") return writeMu({ beta_mu: result.beta_mu.map(near), inv_a: near(result.inv_a) });
  const [T_over_TF, inv_kFa, polarization] = [result.T_over_TF, result.inv_kFa, result.polarization].map(near);
  writeDensity({ T_over_TF, inv_kFa, polarization });
}

export function chooseDensity(T_over_TF, inv_kFa) {
  nameBy("density");
  write({ temperature_name: "T_over_TF", temperature: T_over_TF, inv_kFa });
}

/** Solves the given request, or else what stands in the form. */
export function solveGas(request = null) {
  const submit = async () => {
    const asked = request ?? readRequest();
    await submitSolve(asked);
    byId("status").scrollIntoView({ block: "nearest" });
  };
  const inputOf = (field) => fields.namedItem(INPUTS[field] ?? field.replace("grid.", ""));
  return attempt(byId("gas-problem"), submit, inputOf);
}

function fillFromShown() {
  const { solve } = watchOf(view.solve);
  if (!solve) return;
  if (filled.request !== solve.id) writeRequest(solve.request);
  if (filled.result !== solve.id && solve.result) writeOtherUnits(solve.result);
  Object.assign(filled, { request: solve.id, result: solve.result && solve.id });
}

export function startGasForm() {
  nameBy(fields.by.value);
  for (const radio of fields.by) radio.onchange = () => nameBy(radio.value);
  form.onsubmit = (event) => {
    event.preventDefault();
    solveGas();
  };
  onChange(fillFromShown);
}
