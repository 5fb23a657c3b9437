// What a solve is called on the page, and what it has. The names are for `formula`.

import { rounded, short } from "./numbers.js";
import { fields, kinds, nested_groups as NESTED, quantities } from "./vocabulary.js";

const inGroup = (group) => Object.entries(fields).filter(([, field]) => field.group === group);
const oneValue = (value) => (typeof value === "string" ? value : short(value));
const valueText = (value) => (Array.isArray(value) ? `(${value.map(oneValue).join(", ")})` : oneValue(value));

/** The quantities of all kinds of solve. */
export const DECLARED = Object.assign({}, ...Object.values(kinds).map((kind) => kind.quantities), quantities);

/** The groups of the fields that a kind of solve keeps in an object of its own. */
export const OWN_GROUPS = NESTED.filter((group) => group !== "grid");

/** A request's values by the names of the fields. */
export function flat(request) {
  const values = Object.entries(fields).map(([name, { group, key }]) => [
    name,
    NESTED.includes(group) ? request[group]?.[key] : request[name],
  ]);
  return Object.fromEntries(values.filter(([, value]) => value !== undefined));
}

/** The inverse of `flat`. */
export function nested(values) {
  const request = {};
  for (const [name, value] of Object.entries(values)) {
    const { group, key } = fields[name];
    (NESTED.includes(group) ? (request[group] ??= {}) : request)[key] = value;
  }
  return request;
}

export const dimensionOf = (request) => request.dimension ?? fields.dimension.default;

/** The server keeps one spelling of a coupling. Two dimensions are used to another, if it names the same solve. */
export function inUsualTerms(request) {
  if (dimensionOf(request) !== 2 || request.Eb_kHz) return request;
  const { inv_a, inv_kFa, ...others } = request;
  const tidy = (value) => Number(value.toFixed(9)) + 0;
  const usual = inv_a ? { beta_eb: tidy(2 * inv_a ** 2) } : { ln_kFa: tidy(-Math.log(inv_kFa)) };
  const back = inv_a ? Math.sqrt(usual.beta_eb / 2) : Math.exp(-usual.ln_kFa);
  return rounded(back, 12) === (inv_a ?? inv_kFa) ? { ...usual, ...others } : request;
}

export function gasName(normalised) {
  const { dimension, atom, ...request } = flat(inUsualTerms(normalised));
  const named = ["lab", "gas", ...OWN_GROUPS].flatMap(inGroup);
  const given = named.filter(([name, field]) => name in request && request[name] !== field.default);
  const values = given.map(([name, { label }]) => {
    const [, symbol = label, unit = ""] = label.match(/^(.*?)( \(.*\))$/) ?? [];
    return `${symbol} = ${valueText(request[name])}${unit.replace(/[()]/g, "").replace(" 1/", "/")}`;
  });
  return [request.trap && "In a trap", dimension && `${dimension}D`, atom, ...values].filter(Boolean).join(", ");
}

export function methodName(request) {
  const word = ([name, { label, choices }]) =>
    choices.find(({ value }) => value === request[name])?.label ?? `${request[name] ? "with" : "no"} ${label}`;
  const words = inGroup("method").filter(([name]) => name in request && !["phase", "trap"].includes(name));
  words.sort(([one], [other]) => (other === "theory") - (one === "theory"));
  const tuned = "grid" in request || inGroup("solver").some(([name]) => name in request);
  return [...words.map(word), ...(tuned ? ["own settings"] : [])].join(", ");
}

export const isPolarized = ({ result }) => result.beta_mu[0] !== result.beta_mu[1];

export const isUniform = ({ result }) => result.kind === "uniform";

export const quantitiesOf = ({ result }) => kinds[result.kind]?.quantities ?? quantities;

export function has(solve, quantity) {
  const meets = ([name, value]) => (value === true ? Boolean(solve.result[name]) : solve.result[name] === value);
  return quantity in quantitiesOf(solve) && Object.entries(quantitiesOf(solve)[quantity].needs).every(meets);
}
