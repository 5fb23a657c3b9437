// The form that names a gas, made from the server's fields and from the forms in which they name one.

import { byId, element, formula } from "./elements.js";
import { attempt, clearFaults } from "./explanations.js";
import { onChange, submitSolve, watchOf } from "./following.js";
import { inUsualTerms } from "./names.js";
import { readNumber, rounded, withoutNulls } from "./numbers.js";
import { view } from "./view.js";
import { fields, forms } from "./vocabulary.js";

const FIRST_VALUES = {
  3: { T_over_TF: 0.2, inv_kFa: 0, beta_mu: 2, inv_a: 0 },
  2: { T_over_TF: 0.2, ln_kFa: 1, beta_mu: 2, beta_eb: 1 },
};
const FIRST_WAY = "T_over_TF";
const BY_DENSITY = forms[FIRST_WAY].label;

const form = byId("gas");
const inputs = form.elements;
const dimensionListeners = [];
const filled = { request: null, result: null }; // the ids of the solves that the form was last filled from

const inGroup = (...groups) => Object.keys(fields).filter((name) => groups.includes(fields[name].group));
const inForms = Object.entries(forms).flatMap(([key, { couplings, optional }]) => [key, ...couplings, ...optional]);
// What goes with any gas, unless there is nothing to choose.
const METHOD = inGroup("gas", "method").filter((name) => !inForms.includes(name) && fields[name].choices.length !== 1);
const SETTINGS = inGroup("solver", "grid");

/** A slot is one input. It holds one of its `names`, and where they are several, a menu says which. */
const slot = (names, several, start) => ({ names, name: names.length > 1 ? several : names[0], start });

/** By its label, the slots of each way to name a gas. */
const WAYS = Object.fromEntries(
  [FIRST_WAY, ...Object.keys(forms)].map((first) => {
    const { label, couplings, optional } = forms[first];
    const keys = Object.keys(forms).filter((key) => forms[key].label === label);
    const coupling = label === BY_DENSITY ? couplings[0] : "coupling"; // no two inputs share a name
    const slots = [slot(keys, "temperature", ""), slot(couplings, coupling, "")];
    return [label, [...slots, ...optional.map((name) => slot([name]))]];
  }),
);

const plain = (label) => label.replace(/[{}]/g, "");
const labelled = (text, input, title = "") => element("label", { title }, formula(text), input);
const menu = (properties, options) => element("select", properties, ...options.map((it) => new Option(...it)));

function slotControls({ names, name, start }) {
  const [{ label, help, each_spin, default: usual }] = names.map((each) => fields[each]);
  const input = element("input", { name, value: start ?? "", required: start !== undefined, placeholder: usual ?? "" });
  if (names.length > 1) {
    input.ariaLabel = names.includes(name) ? "coupling" : name;
    const options = names.map((each) => [plain(fields[each].label), each]);
    const choice = menu({ name: `${name}_name`, ariaLabel: `Unit of the ${input.ariaLabel}` }, options);
    return [element("div", { className: "field" }, choice, input)];
  }
  if (!each_spin) return [labelled(label, input, help)];
  const down = element("input", { name: `${name}_down`, placeholder: "the same" });
  return [labelled(`${label}↑`, input, help), labelled(`${label}↓`, down)];
}

function control(name) {
  const { label, help, type, choices, default: usual } = fields[name];
  if (type === "bool") return labelled(label, element("input", { name, type: "checkbox", checked: usual }), help);
  const options = choices.map(({ value, label: text }) => [text, value, false, value === usual]);
  return labelled(
    label,
    choices.length ? menu({ name }, options) : element("input", { name, placeholder: "auto" }),
    help,
  );
}

function build() {
  for (const [way, slots] of Object.entries(WAYS)) {
    const radio = element("input", { type: "radio", name: "by", value: way, onchange: () => nameBy(way) });
    byId("gas-ways").append(element("label", {}, radio, way));
    byId("gas-method").before(element("fieldset", { name: way, className: "fields" }, ...slots.flatMap(slotControls)));
  }
  byId("gas-method").prepend(...METHOD.map(control));
  byId("solver-settings").lastElementChild.append(...SETTINGS.map(control));
}

function nameBy(chosen) {
  inputs.by.value = chosen;
  for (const way of Object.keys(WAYS)) inputs[way].hidden = inputs[way].disabled = way !== chosen;
}

export const chosenDimension = () => read("dimension");

export const onDimension = (listener) => dimensionListeners.push(listener);

/** The menus offer only what makes sense in the chosen dimension. */
function offerDimension() {
  for (const option of form.querySelectorAll(".field > select > option")) {
    option.hidden = option.disabled = !fields[option.value].dimensions.includes(chosenDimension());
  }
  dimensionListeners.forEach((listener) => listener());
}

/** A coupling of one dimension means nothing in the other, so the gas starts anew. */
function startInDimension() {
  for (const each of Object.values(WAYS).flat()) writeSlot(each, FIRST_VALUES[chosenDimension()]);
  offerDimension();
}

function read(name) {
  const { type, choices } = fields[name];
  if (type === "bool") return inputs[name].checked;
  return choices.length ? choices[inputs[name].selectedIndex].value : readNumber(inputs[name]);
}

const readAll = (names) => withoutNulls(Object.fromEntries(names.map((name) => [name, read(name)])));

function readSlot({ names, name }) {
  const [value, down] = [inputs[name], inputs[`${name}_down`]].map((input) => (input ? readNumber(input) : null));
  return [inputs[`${name}_name`]?.value ?? names[0], down === null ? value : [value, down]];
}

function readRequest() {
  const gas = withoutNulls(Object.fromEntries(WAYS[inputs.by.value].map(readSlot)));
  return { ...gas, ...readAll([...METHOD, ...inGroup("solver")]), grid: readAll(inGroup("grid")) };
}

function writeSlot({ names, name }, values) {
  const chosen = names.find((each) => each in values) ?? names[0];
  const [up, down = up] = [values[chosen]].flat();
  inputs[name].value = up === fields[chosen].default ? "" : (up ?? "");
  if (names.length > 1) inputs[`${name}_name`].value = chosen;
  if (fields[chosen].each_spin) inputs[`${name}_down`].value = down === up ? "" : down;
}

const wayOf = (request) => forms[Object.keys(forms).find((key) => key in request)].label;

function writeRequest(request) {
  const before = chosenDimension();
  clearFaults(byId("gas-problem"));
  nameBy(wayOf(request));
  const values = { ...inUsualTerms(request), ...request.grid };
  for (const each of WAYS[wayOf(request)]) writeSlot(each, values);
  for (const name of [...METHOD, ...SETTINGS]) {
    inputs[name][fields[name].type === "bool" ? "checked" : "value"] = values[name] ?? fields[name].default ?? "";
  }
  if (chosenDimension() !== before) {
    const others = Object.keys(WAYS).filter((way) => way !== wayOf(request));
    for (const each of others.flatMap((way) => WAYS[way])) writeSlot(each, FIRST_VALUES[chosenDimension()]);
    offerDimension();
  }
  if (SETTINGS.some((name) => name in values)) byId("solver-settings").open = true;
}

/** The parts of the form that are out of sight get the same gas in their own units. */
function writeOtherUnits(result) {
  const near = (value) => (Array.isArray(value) ? value.map(near) : rounded(value, 6));
  const usual = Object.keys(FIRST_VALUES[result.dimension]);
  const values = Object.fromEntries([...usual, "polarization"].map((name) => [name, near(result[name])]));
  const others = Object.keys(WAYS).filter((way) => way !== inputs.by.value);
  for (const each of others.flatMap((way) => WAYS[way])) writeSlot(each, values);
}

/** Puts these values into the form, and leaves the rest of it. */
export function chooseGas(values) {
  nameBy(wayOf(values));
  for (const each of WAYS[wayOf(values)]) if (each.names.some((name) => name in values)) writeSlot(each, values);
}

/** The input of a field that the server names, such as beta_mu.1 or grid.d_p. */
function inputOf(path) {
  const [field, index] = path.replace("grid.", "").split(".");
  const name = WAYS[inputs.by.value].find(({ names }) => names.includes(field))?.name ?? field;
  return inputs.namedItem(index === "1" ? `${name}_down` : name);
}

/** Solves the given request, or else what stands in the form. */
export function solveGas(request = null) {
  const submit = async () => {
    const asked = request ?? readRequest();
    await submitSolve(asked);
    byId("status").scrollIntoView({ block: "nearest" });
  };
  return attempt(byId("gas-problem"), submit, inputOf);
}

function fillFromShown() {
  const { solve } = watchOf(view.solve);
  if (!solve) return;
  if (filled.request !== solve.id) writeRequest(solve.request);
  const isNew = filled.result !== solve.id && solve.result?.dimension === chosenDimension();
  if (isNew) writeOtherUnits(solve.result);
  Object.assign(filled, { request: solve.id, result: solve.result && solve.id });
}

export function startGasForm() {
  build();
  nameBy(BY_DENSITY);
  startInDimension();
  inputs.dimension.onchange = startInDimension;
  form.onsubmit = (event) => {
    event.preventDefault();
    solveGas();
  };
  onChange(fillFromShown);
}
