// What a solve is called on the page, and what it has. The names are for `formula`.

import { short } from "./numbers.js";
import { fields, quantities } from "./vocabulary.js";

const inGroup = (group) => Object.entries(fields).filter(([, field]) => field.group === group);
const valueText = (value) => (Array.isArray(value) ? `(${value.map(short).join(", ")})` : short(value));

export function gasName(request) {
  const given = inGroup("gas").filter(([name, field]) => name in request && request[name] !== field.default);
  return given.map(([name, { label }]) => `${label} = ${valueText(request[name])}`).join(", ");
}

export function methodName(request) {
  const word = ([name, { label, choices }]) =>
    choices.find(({ value }) => value === request[name])?.label ?? `${request[name] ? "with" : "no"} ${label}`;
  const words = inGroup("method").filter(([name]) => name in request);
  words.sort(([one], [other]) => (other === "theory") - (one === "theory"));
  const tuned = "grid" in request || inGroup("solver").some(([name]) => name in request);
  return [...words.map(word), ...(tuned ? ["own settings"] : [])].join(", ");
}

export const isPolarized = ({ result }) => result.beta_mu[0] !== result.beta_mu[1];

export const has = ({ result }, quantity) =>
  Object.entries(quantities[quantity].needs).every(([name, value]) => result[name] === value);
