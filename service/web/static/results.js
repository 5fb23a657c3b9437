// The results of the solves that are drawn, and the controls that say how to draw them.

import "./panels.js";
import { Cut, DensityOfStates, PlainCurves, RfSpectrum } from "./curves.js";
import { byId, formula } from "./elements.js";
import { drawnSolves, onChange, watchOf } from "./following.js";
import { SpectralMap } from "./maps.js";
import { has, isPolarized, isUniform } from "./names.js";
import { FieldError, readNumber } from "./numbers.js";
import { withPulse } from "./options.js";
import { showPolaron } from "./polaron.js";
import { CHANNELS, cutMomentum } from "./ranges.js";
import { longestDirection, StoredCurves } from "./stored-curves.js";
import { showSummary } from "./summary.js";
import { labelOf, UNIT_NOTES } from "./units.js";
import { CHOICES, inUnits, isSigned, setUnits, setView, view } from "./view.js";
import { curves } from "./vocabulary.js";

export const PLOTS = {
  "fermion map": new SpectralMap("fermion"),
  "fermion cut": new Cut("fermion-cut", "fermion", "fermion_scale"),
  "pair map": new SpectralMap("pair"),
  "pair cut": new Cut("pair-cut", "pair", "pair_scale"),
  ...Object.fromEntries(curves.map((declared) => [declared.name, new StoredCurves(declared)])),
  "density of states": new DensityOfStates("dos", "fermion", "dos_scale"),
  "rf spectrum": new RfSpectrum("rf", "rf", "rf_scale"),
  "momentum distribution": new PlainCurves("occupation", "occupation", "occupation_scale"),
  "imaginary time": new PlainCurves("green", "green_tau"),
};
const RANGES = Object.values(CHANNELS).flatMap(({ low, high, reach }) => [low, high, reach].filter(Boolean));
const MENUS = ["fermion", ...curves.map(({ name }) => name)]; // of quantities, of which a solve may lack some

const controls = document.querySelectorAll("[data-view]");
const unitChoices = document.getElementsByName("units");
let shown = { view: null, ids: "" };

export const draws = (plot, solve) => has(solve, plot.quantity(view)) && (plot.fits?.(solve) ?? true);

function readControl(control) {
  if (control instanceof HTMLSelectElement) return control.value;
  if (control.type === "checkbox") return control.checked ? "log" : "linear";
  const value = readNumber(control);
  if (!isSigned(control.dataset.view) && value < 0) throw new FieldError(control, "This cannot be negative.");
  return value;
}

function applyControl(control) {
  try {
    setView(withPulse({ [control.dataset.view]: readControl(control) }, view, drawnSolves()[0]));
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    control.setCustomValidity(error.message);
    control.ariaInvalid = "true";
    control.reportValidity();
  }
}

function showControls(solves) {
  const values = { ...view };
  const cuts = isUniform(solves[0]) ? { fermion: view.fermion, pair: view.pair, green: "green_tau" } : {};
  for (const [channel, quantity] of Object.entries(cuts)) {
    values[CHANNELS[channel].momentum] = cutMomentum(channel, view, solves);
    byId(`${channel}-cut-label`).replaceChildren(formula(`cut at ${labelOf(quantity, "p", view.units, solves[0])}`));
  }
  for (const control of controls) {
    const value = values[control.dataset.view];
    if (control.type === "checkbox") control.checked = value === "log";
    else control.value = value ?? "";
    control.setCustomValidity("");
    control.ariaInvalid = null;
  }
  for (const choice of unitChoices) choice.checked = choice.value === view.units;
  byId("lab-units").hidden = !solves.every(({ result }) => result.lab);
  byId("spin-choice").hidden = !solves.some(isPolarized);
  byId("reset-ranges").hidden = RANGES.every((name) => view[name] === null);
  const origin = has(solves[0], "spectral") ? "Spectra count ω from the chemical potential." : "";
  const contours =
    solves.length > 1 && solves.every((solve) => has(solve, "spectral"))
      ? " Contours: the second gas, at 1/3 (solid) and 1/30 (dashed) of its own top."
      : "";
  const mixed = new Set(solves.map(({ result }) => result.dimension)).size > 1;
  const volumes = mixed ? " The labels are the first gas's; the second has volumes of its own dimension." : "";
  byId("units-note").replaceChildren(formula(`${UNIT_NOTES[view.units]} ${origin}${contours}${volumes}`));
}

function showResults() {
  const solves = drawnSolves();
  const ids = solves.map(({ id }) => id).join();
  if (shown.view === view && shown.ids === ids) return;
  if (view.units === "lab" && solves.some(({ result }) => !result.lab)) return setView(inUnits("fermi"));
  for (const menu of MENUS) {
    const [usual] = CHOICES[menu];
    const lacks = (quantity) => solves.some((solve) => has(solve, usual) && !has(solve, quantity));
    if (lacks(view[menu])) return setView({ [menu]: usual });
    for (const option of document.querySelector(`[data-view=${menu}]`).options) option.hidden = lacks(option.value);
  }
  // A link keeps its meaning, but a gas that is chosen here is shown along a real axis.
  for (const { directions } of solves.length && watchOf(view.solve).wasChosen ? curves : []) {
    const longest = directions && view[directions.along] === null && longestDirection(directions, solves[0]);
    if (longest) return setView({ [directions.along]: longest });
  }
  // One gas's plots must never stand under another's name, however long the new ones take.
  if (shown.ids !== ids) for (const { figure } of Object.values(PLOTS)) figure.clear();
  const isNew = shown.ids !== ids || shown.view?.units !== view.units;
  shown = { view, ids };
  byId("results").hidden = !solves.length;
  if (!solves.length) return;
  showControls(solves);
  showSummary(view, solves);
  if (isNew) showPolaron(view, solves);
  for (const part of document.querySelectorAll("[data-needs]")) part.hidden = !has(solves[0], part.dataset.needs);
  byId("prior").hidden = !has(solves[0], "spectral");
  for (const plot of Object.values(PLOTS)) {
    const having = solves.filter((solve) => draws(plot, solve));
    const card = plot.figure.node.closest(".card");
    card.hidden = having[0] !== solves[0];
    if (!card.hidden) plot.show(view, having);
  }
}

export function startResults() {
  for (const control of controls) {
    control.onchange = () => applyControl(control);
    control.oninput = () => control.setCustomValidity("");
  }
  for (const choice of unitChoices) choice.onchange = () => setUnits(choice.value, drawnSolves()[0]);
  byId("reset-ranges").onclick = () => setView(Object.fromEntries(RANGES.map((name) => [name, null])));
  onChange(showResults);
}
