// The form for a default model of a QMC reconstruction code.

import { request, requestJson, solvePath } from "./api.js";
import { saveFile, saveJson } from "./downloads.js";
import { byId, element, notice } from "./elements.js";
import { attempt } from "./explanations.js";
import { drawnSolves, onChange } from "./following.js";
import { FieldError, readNumber, rounded, withoutNulls } from "./numbers.js";
import { view } from "./view.js";

const form = byId("prior");
const fields = form.elements;
const outcome = byId("prior-outcome");

const UNIT_FIELDS = { own: ["fermi_energy", "fermi_momentum"], lattice: ["hopping", "filling", "spacing"] };
const MESH_FIELDS = ["min", "max", "points"];

let channels = null; // as the server declares them

const read = (name) => readNumber(fields[name]);
const readAll = (names) => Object.fromEntries(names.map((name) => [name, read(name)]));
const chosenChannel = () => channels?.[fields.channel.value] ?? { has_momentum: true, has_spin: true };

function mesh() {
  const omega = readAll(MESH_FIELDS);
  const empty = MESH_FIELDS.filter((name) => omega[name] === null);
  if (empty.length === MESH_FIELDS.length) return null;
  if (empty.length) throw new FieldError(fields[empty[0]], "Give both ends and the points, or none of the three.");
  return omega;
}

export function priorRequest() {
  const { has_momentum, has_spin } = chosenChannel();
  const units = fields.data_units.value;
  return withoutNulls({
    format: fields.format.value,
    channel: fields.channel.value,
    [fields.momentum_name.value]: has_momentum ? read("momentum") : null,
    spin: has_spin ? view.spin : null,
    ...(units in UNIT_FIELDS ? readAll(UNIT_FIELDS[units]) : { units }),
    beta: read("beta"),
    omega: mesh(),
    broadening: read("broadening"),
  });
}

function showFields() {
  fields.momentum.disabled = !chosenChannel().has_momentum;
  for (const label of form.querySelectorAll("[data-for]")) {
    label.hidden = label.control.disabled = label.dataset.for !== fields.data_units.value;
  }
}

async function listChannels() {
  ({ channels } = await requestJson("/v1/priors"));
  fields.channel.replaceChildren(...Object.keys(channels).map((name) => new Option(name)));
}

async function savePrior() {
  const response = await request(`${solvePath(view.solve)}/prior`, { body: priorRequest() });
  const provenance = JSON.parse(response.headers.get("X-Provenance"));
  const { file_name, weight_outside, tau_min, tau_max, warnings, usage } = provenance;
  saveFile(file_name, await response.blob());
  const times = tau_min === null ? "no τ" : `τ from ${rounded(tau_min, 3)} to ${rounded(tau_max, 4)}`;
  const lost = `The window supports ${times}, and ${rounded(100 * weight_outside, 2)}% of the weight lies outside it.`;
  const onclick = () => saveJson(`${file_name}.provenance.json`, provenance);
  outcome.replaceChildren(
    element("p", {}, `Saved as ${file_name}. ${lost}`),
    warnings.length ? notice("Take care", ...warnings) : "",
    element("p", { className: "hint" }, usage),
    element("button", { type: "button", onclick }, "Download its provenance"),
  );
}

export function startPrior() {
  const inputOf = (field) =>
    fields.namedItem(
      field
        .split(".")
        .at(-1)
        .replace(/^p(_over_kF)?$/, "momentum"),
    );
  fields.channel.onchange = fields.data_units.onchange = showFields;
  showFields();
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(outcome, savePrior, inputOf);
  };
  let solve = view.solve;
  let asked = null;
  onChange(() => {
    const [drawn] = drawnSolves();
    if (drawn && !channels && asked !== drawn) {
      asked = drawn;
      attempt(outcome, listChannels);
    }
    if (solve !== view.solve) outcome.replaceChildren();
    solve = view.solve;
  });
}
