// What a solve is called on the page. The results are for `formula`.

import { short } from "./numbers.js";

const THEORIES = { luttinger_ward: "Luttinger–Ward", t_matrix: "T-matrix", virial: "Virial" };
const SYMBOLS = {
  T_over_TF: "T/T_{F}",
  T_over_Tc: "T/T_{c}",
  inv_kFa: "1/k_{F}a",
  polarization: "polarization",
  beta_mu: "βμ",
  inv_a: "1/k_{T}a",
};
const SETTINGS = ["grid", "mixing", "tolerance", "max_iterations"];

const valueText = (value) => (Array.isArray(value) ? `(${value.map(short).join(", ")})` : short(value));

export function gasName(request) {
  const given = Object.keys(SYMBOLS).filter((name) => name in request && (name !== "polarization" || request[name]));
  return given.map((name) => `${SYMBOLS[name]} = ${valueText(request[name])}`).join(", ");
}

export function methodName(request) {
  const tuned = SETTINGS.some((name) => name in request) ? ", own settings" : "";
  return `${THEORIES[request.theory]}, ${request.accuracy}${tuned}`;
}

export const isPolarized = ({ result }) => result.beta_mu[0] !== result.beta_mu[1];
