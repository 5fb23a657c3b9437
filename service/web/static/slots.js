// The inputs of each way to name a gas. A slot is one input: it holds one of its `names`, and where they are several,
// a menu says which.

import { element, formula } from "./elements.js";
import { readNumber } from "./numbers.js";
import { fields, forms } from "./vocabulary.js";

export const FIRST_WAY = "T_over_TF";

const taken = new Set();

/** No two inputs share a name: a slot takes the first of `wishes` that is free. */
function slot(names, wishes, required = false) {
  const name = wishes.find((wish) => !taken.has(wish));
  taken.add(name);
  return { names, name, required };
}

function slotsOf(first) {
  const { label, couplings, optional, one_of } = forms[first];
  const keys = Object.keys(forms).filter((key) => forms[key].label === label);
  const others = optional.filter((name) => !one_of.includes(name));
  return [
    // T/T_F may stand in place of a lab's temperature.
    slot(fields[first].group === "lab" ? [...keys, FIRST_WAY] : keys, keys.length > 1 ? ["temperature"] : keys, true),
    slot(couplings, [...(first === FIRST_WAY ? couplings : []), "coupling", "lab_coupling"], true),
    ...(one_of.length ? [slot(one_of, ["size"], true)] : []),
    ...others.map((name) => slot([name], [name, `lab_${name}`])),
  ];
}

/** By its label, the slots of each way. */
export const WAYS = {};
for (const first of [FIRST_WAY, ...Object.keys(forms)]) WAYS[forms[first].label] ??= slotsOf(first);

const plain = (label) => label.replace(/\^\{2\}/, "²").replace(/\^\{3\}/, "³").replace(/[{}]/g, "");

export const labelled = (text, input, title = "") => element("label", { title }, formula(text), input);

export const menu = (properties, options) => element("select", properties, ...options.map((it) => new Option(...it)));

export function slotControls({ names, name, required }) {
  const [{ label, help, each_spin, choices, default: usual }] = names.map((each) => fields[each]);
  if (choices.length) {
    const options = choices.map(({ value, label: text }) => [text, value]);
    if (name === "atom") options.push(["by its mass", ""]);
    return [labelled(label, menu({ name }, options), help)];
  }
  const input = element("input", { name, required, placeholder: usual ?? "" });
  if (names.length > 1) {
    input.ariaLabel = names.includes(FIRST_WAY) ? "temperature" : names.includes(name) ? "coupling" : name.replace("lab_", "");
    const options = names.map((each) => [plain(fields[each].label), each]);
    const choice = menu({ name: `${name}_name`, ariaLabel: `Unit of the ${input.ariaLabel}` }, options);
    return [element("div", { className: "field" }, choice, input)];
  }
  if (!each_spin) return [labelled(label, input, help)];
  const down = element("input", { name: `${name}_down`, placeholder: "the same" });
  return [labelled(`${label}↑`, input, help), labelled(`${label}↓`, down)];
}

/** [field, value], where the value is null if there is none. */
export function readSlot(inputs, { names, name }) {
  const field = inputs[`${name}_name`]?.value ?? names[0];
  if (inputs[name].disabled) return [field, null];
  if (fields[field].choices.length) return [field, inputs[name].value || null];
  if (field === "a_a0" && /^[+\-−]?(inf|infinity|∞)$/i.test(inputs[name].value.trim())) {
    // In two dimensions 1/k_Fa is another coupling, so the longest length stands for it.
    return inputs.dimension.value === "2" ? [field, fields[field].allowed.high] : ["inv_kFa", 0];
  }
  const [value, down] = [inputs[name], inputs[`${name}_down`]].map((input) => (input ? readNumber(input) : null));
  return [field, down === null ? value : [value, down]];
}

export function writeSlot(inputs, { names, name }, values) {
  const chosen = names.find((each) => each in values) ?? names[0];
  const [up, down = up] = [values[chosen]].flat();
  inputs[name].value = up === fields[chosen].default ? "" : (up ?? "");
  if (inputs[name].selectedIndex < 0) inputs[name].selectedIndex = 0;
  if (names.length > 1) inputs[`${name}_name`].value = chosen;
  if (fields[chosen].each_spin) inputs[`${name}_down`].value = down === up ? "" : down;
}
