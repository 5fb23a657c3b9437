// The form that names a gas, made from the server's fields and from the forms in which they name one.

import { byId, element, reveal } from "./elements.js";
import { attempt, clearFaults } from "./explanations.js";
import { onChange, openOn, submitSolve, watchOf } from "./following.js";
import { flat, inUsualTerms, nested, OWN_GROUPS } from "./names.js";
import { FieldError, readNumber, readNumbers, rounded, withoutNulls } from "./numbers.js";
import { FIRST_WAY, labelled, menu, readSlot, slotControls, WAYS, writeSlot } from "./slots.js";
import { view } from "./view.js";
import { fields, forms } from "./vocabulary.js";

const IN_LAB = { T_nK: 100, atom: "6Li", EF_kHz: 10 };
const FIRST_VALUES = {
  3: { T_over_TF: 0.2, inv_kFa: 0, beta_mu: 2, inv_a: 0 },
  2: { T_over_TF: 0.2, ln_kFa: 1, beta_mu: 2, beta_eb: 1 },
};
const BOX = ["volume_um3", "area_um2"];
const PHASE = "any"; // a click below T_c gives the superfluid
const [BY_DENSITY, LAB] = [forms[FIRST_WAY].label, forms.T_nK.label];

const form = byId("gas");
const inputs = form.elements;
const inBox = new Option("box: N↑+N↓", "atom_number");
const dimensionListeners = [];
const filled = { request: null, result: null }; // the ids of the solves that the form was last filled from

const inGroup = (...groups) => Object.keys(fields).filter((name) => groups.includes(fields[name].group));
const inForms = Object.entries(forms).flatMap(([key, { couplings, optional }]) => [key, ...couplings, ...optional]);
// What goes with any gas, unless there is nothing to choose.
const SHARED = inGroup("gas", "method", ...OWN_GROUPS).filter(
  (name) => !inForms.includes(name) && fields[name].choices.length !== 1,
);
const EXTRAS = SHARED.filter((name) => fields[name].if_asked);
const METHOD = SHARED.filter((name) => !EXTRAS.includes(name));
const SETTINGS = inGroup("solver", "grid");

const usual = (name) => (name === "phase" ? PHASE : fields[name].default);

function control(name) {
  const { label, help, type, choices } = fields[name];
  if (type === "bool") return labelled(label, element("input", { name, type: "checkbox", checked: usual(name) }), help);
  const options = choices.map(({ value, label: text }) => [text, value, false, value === usual(name)]);
  const placeholder = EXTRAS.includes(name) ? "none" : "auto";
  return labelled(label, choices.length ? menu({ name }, options) : element("input", { name, placeholder }), help);
}

function build() {
  for (const [way, slots] of Object.entries(WAYS)) {
    const radio = element("input", { type: "radio", name: "by", value: way });
    radio.onchange = () => {
      nameBy(way);
      if (way === LAB && inputs.size_name.value === "atom_number") matchTrap();
    };
    byId("gas-ways").append(element("label", {}, radio, way));
    byId("gas-method").before(element("fieldset", { name: way, className: "fields" }, ...slots.flatMap(slotControls)));
  }
  [...inputs.size_name.options].find(({ value }) => value === inBox.value).text = "trap: N↑+N↓";
  inputs.size_name.append(inBox);
  byId("gas-method").prepend(...METHOD.map(control));
  const topics = new Set(EXTRAS.map((name) => (OWN_GROUPS.includes(fields[name].group) ? fields[name].group : name)));
  byId("extras").firstElementChild.textContent = [...topics].join(", ").replace(/^./, (first) => first.toUpperCase());
  byId("extras").lastElementChild.append(...EXTRAS.map(control));
  byId("solver-settings").lastElementChild.append(...SETTINGS.map(control));
}

function nameBy(chosen) {
  inputs.by.value = chosen;
  for (const way of Object.keys(WAYS)) inputs[way].hidden = inputs[way].disabled = way !== chosen;
  offerLabFields();
}

export const chosenDimension = () => read("dimension");

export const onDimension = (listener) => dimensionListeners.push(listener);

const isTrapped = () => inputs.size_name.value === "atom_number" && !inBox.selected;

const matchTrap = () => (inputs.trap.value = isTrapped() ? "harmonic" : "none");

/** Each of a lab's numbers is offered beside the choice that needs it. */
function offerLabFields() {
  const isWanted = (name) => {
    if (name === "mass_u") return !inputs.atom.value;
    if (name === "mixture") return inputs.lab_coupling_name.value === "B_G";
    if (BOX.includes(name)) return inBox.selected;
    if (name === "trap_z_Hz" && chosenDimension() === 2) return true; // which makes the gas a plane
    if (name.startsWith("trap_")) return isTrapped();
    return !name.endsWith("_us") || inputs.by.value === LAB;
  };
  for (const name of inGroup("lab", ...OWN_GROUPS).filter((each) => inputs[each])) {
    const offered = isWanted(name) && fields[name].dimensions.includes(chosenDimension());
    inputs[name].disabled = inputs[name].parentElement.hidden = !offered;
  }
}

/** The menus offer only what makes sense in the chosen dimension. */
function offerDimension() {
  for (const option of form.querySelectorAll(".field > select > option")) {
    option.hidden = option.disabled = !fields[option.value].dimensions.includes(chosenDimension());
  }
  offerLabFields();
  dimensionListeners.forEach((listener) => listener());
}

function write(ways, values) {
  for (const each of ways.flatMap((way) => WAYS[way])) writeSlot(inputs, each, values);
}

const otherWays = (...ways) => Object.keys(WAYS).filter((way) => !ways.includes(way));

/** A coupling of one dimension means nothing in the other, so the gas starts anew. */
function startInDimension() {
  write(otherWays(), { ...FIRST_VALUES[chosenDimension()], ...IN_LAB });
  offerDimension();
}

function read(name) {
  const { type, choices } = fields[name];
  if (inputs[name].disabled) return null;
  if (type === "bool") return inputs[name].checked;
  if (fields[name].most) return readNumbers(inputs[name]);
  return choices.length ? choices[inputs[name].selectedIndex].value : readNumber(inputs[name]);
}

function readValues(slots) {
  const gas = slots.map((each) => readSlot(inputs, each));
  const others = [...SHARED, ...SETTINGS].map((name) => [name, read(name)]);
  const changed = others.filter(([name, value]) => value !== fields[name].default);
  return withoutNulls(Object.fromEntries([...gas, ...changed]));
}

const readRequest = () => nested(readValues(WAYS[inputs.by.value]));

/** The form's values for a fit, which needs no atom number and takes the temperature only if it is to hold it. */
export function valuesToFit(withTemperature) {
  const [temperature, ...slots] = WAYS[inputs.by.value];
  if (![BY_DENSITY, LAB].includes(inputs.by.value)) {
    throw new FieldError(null, `A fit names its gas “${BY_DENSITY}” or “${LAB}”.`);
  }
  const isOpen = ({ name }) => name === "size" && inputs.size_name.value === "atom_number" && !inputs.size.value.trim();
  return readValues([...(withTemperature ? [temperature] : []), ...slots.filter((each) => !isOpen(each))]);
}

const wayOf = (request) => forms[Object.keys(forms).find((key) => key in request)].label;

function writeRequest(request) {
  const before = chosenDimension();
  clearFaults(byId("gas-problem"));
  const values = flat(inUsualTerms(request));
  write([wayOf(request)], values);
  if (BOX.some((name) => name in values)) inBox.selected = true;
  for (const name of [...SHARED, ...SETTINGS]) {
    inputs[name][fields[name].type === "bool" ? "checked" : "value"] =
      values[name]?.join?.(" ") ?? values[name] ?? usual(name) ?? "";
  }
  nameBy(wayOf(request));
  if (chosenDimension() !== before) {
    write(otherWays(wayOf(request)), { ...FIRST_VALUES[chosenDimension()], ...IN_LAB });
    offerDimension();
  }
  if (EXTRAS.some((name) => name in values)) byId("extras").open = true;
  if (SETTINGS.some((name) => name in values)) byId("solver-settings").open = true;
}

/** The parts of the form that are out of sight get the same gas in their own units, unless those are a lab's. */
function writeOtherUnits(result) {
  const near = (value) => (Array.isArray(value) ? value.map(near) : rounded(value, 6));
  const names = [...Object.keys(FIRST_VALUES[result.dimension]), "polarization"].filter((name) => name in result);
  write(otherWays(inputs.by.value, LAB), Object.fromEntries(names.map((name) => [name, near(result[name])])));
}

/** Puts these values into the form, and leaves the rest of it. */
export function chooseGas(values) {
  nameBy(wayOf(values));
  const slots = WAYS[wayOf(values)].filter(({ names }) => names.some((name) => name in values));
  for (const each of slots) writeSlot(inputs, each, values);
}

/** The input of a field that the server names, such as beta_mu.1 or grid.d_p. */
export function inputOf(path) {
  const [field, index] = path.replace(/^([a-z]+)\.(?=\D)/, (_, group) => (OWN_GROUPS.includes(group) ? `${group}_` : "")).split(".");
  const name = WAYS[inputs.by.value].find(({ names }) => names.includes(field))?.name ?? field;
  return inputs.namedItem(index === "1" ? `${name}_down` : name);
}

/** Solves the given request, or else what stands in the form. */
export function solveGas(request = null) {
  const submit = async () => {
    const asked = request ?? readRequest();
    // The server spells a lab's numbers anew, T/T_F as nK for one. The form keeps them as they were typed.
    await submitSolve(asked, (id) => !request && inputs.by.value === LAB && (filled.request = id));
    reveal("status");
  };
  return attempt(byId("gas-problem"), submit, inputOf);
}

/** Without a link to follow, the page shows the gas that the form starts with, and leaves the form to the user. */
export function openOnFirstGas() {
  const { T_over_TF, inv_kFa } = FIRST_VALUES[3];
  return openOn({ T_over_TF, inv_kFa, phase: PHASE }, (id) => Object.assign(filled, { request: id, result: id }));
}

function fillFromShown() {
  const { solve } = watchOf(view.solve);
  if (!solve) return;
  if (filled.request !== solve.id) writeRequest(solve.request);
  const isNew = filled.result !== solve.id && solve.result?.dimension === chosenDimension();
  if (isNew) writeOtherUnits(solve.result);
  Object.assign(filled, { request: solve.id }, solve.result && { result: solve.id });
}

export function startGasForm() {
  build();
  startInDimension();
  nameBy(BY_DENSITY);
  inputs.dimension.onchange = startInDimension;
  inputs.atom.onchange = inputs.lab_coupling_name.onchange = offerLabFields;
  inputs.size_name.onchange = () => {
    matchTrap();
    offerLabFields();
    // What stands there from before is an energy or a density, which a fit would take for its first guess.
    const isTooFew = inputs.size_name.value === "atom_number" && inputs.size.value < fields.atom_number.allowed.low;
    if (isTooFew) inputs.size.value = "";
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    solveGas();
  };
  onChange(fillFromShown);
}
