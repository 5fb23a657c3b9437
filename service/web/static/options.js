// The options of the quantities that a card draws, such as a pulse or a cloud's axis: their controls and their values.

import { element, formula } from "./elements.js";
import { DECLARED } from "./names.js";
import { rounded } from "./numbers.js";
import { declared, inUnit, sizeOf } from "./units.js";
import { nameInView, OPTIONS } from "./view.js";

const WORDS = { width: "Gaussian σ" };
const FIRST_DURATION = 10; // in ħ/E_F: such a pulse visibly widens the line of a degenerate gas

const optionsOf = (declaration) => Object.keys(declaration.options).filter((name) => nameInView(name) in OPTIONS);

export function optionControls(quantities) {
  return [...new Set(quantities.flatMap((quantity) => optionsOf(DECLARED[quantity])))].map((name) => {
    const { label, choices, default: usual } = OPTIONS[nameInView(name)];
    const control = choices.length
      ? element("select", {}, ...choices.map((choice) => new Option(choice, choice)))
      : element("input", { placeholder: usual });
    Object.assign(control.dataset, { view: nameInView(name), option: name });
    return element("label", { title: label }, element("span"), control);
  });
}

/** Those that the view gives to this quantity. */
export function givenOptions(view, solve, quantity) {
  const values = optionsOf(declared(solve, quantity)).map((name) => [name, view[nameInView(name)]]);
  return Object.fromEntries(values.filter(([, value]) => value !== null));
}

/** Shows the values in use. `offered` may narrow an option's choices, as {value: text}; with none it is hidden. */
export function showOptions(card, units, solve, quantity, values, offered = {}) {
  for (const control of card.querySelectorAll("[data-option]")) {
    const name = control.dataset.option;
    const option = declared(solve, quantity, name);
    control.parentElement.hidden = !option || Object.keys(offered[name] ?? { any: "" }).length === 0;
    if (!option) continue;
    const words = WORDS[name] ?? name.replaceAll("_", " ");
    control.previousSibling.replaceChildren(formula(inUnit(words, option.unit, units, solve, " × ")));
    for (const choice of offered[name] ? control.options : []) {
      choice.hidden = choice.disabled = !(choice.value in offered[name]);
      choice.text = offered[name][choice.value] ?? choice.value;
    }
    control.value = values[name] ?? (option.choices.length ? option.default : "");
  }
}

/** A pulse and its duration go together, so a change of either brings the other. */
export function withPulse(changes, view, solve) {
  const { pulse, duration } = { ...view, ...changes };
  if (!("pulse" in changes || "duration" in changes)) return changes;
  if ("pulse" in changes ? pulse === OPTIONS.pulse.default : !duration) return { pulse: null, duration: null };
  const size = (units) => sizeOf(OPTIONS.duration.unit, units, solve);
  const usual = rounded((FIRST_DURATION * size("fermi")) / size(view.units), 1);
  return { pulse: pulse ?? OPTIONS.pulse.choices[1], duration: duration || usual };
}
