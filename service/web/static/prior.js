// The form for a default model of a QMC reconstruction code.

import { request, solvePath } from "./api.js";
import { saveFile, saveJson } from "./downloads.js";
import { byId, element, notice } from "./elements.js";
import { attempt } from "./explanations.js";
import { onChange } from "./following.js";
import { readNumber, rounded, withoutNulls } from "./numbers.js";
import { view } from "./view.js";

const form = byId("prior");
const fields = form.elements;
const outcome = byId("prior-outcome");

const read = (name) => readNumber(fields[name]);

export function priorRequest() {
  const channel = fields.channel.value;
  return withoutNulls({
    format: fields.format.value,
    channel,
    [fields.momentum_name.value]: channel === "dos" ? null : read("momentum"),
    spin: channel === "pair" ? null : view.spin,
    beta: read("beta"),
    omega: { min: read("min"), max: read("max"), points: read("points") },
    broadening: read("broadening"),
  });
}

async function savePrior() {
  const response = await request(`${solvePath(view.solve)}/prior`, { body: priorRequest() });
  const provenance = JSON.parse(response.headers.get("X-Provenance"));
  const { file_name, weight_outside, warnings, usage } = provenance;
  saveFile(file_name, await response.blob());
  const lost = `${rounded(100 * weight_outside, 2)}% of the weight lies outside your window.`;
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
  fields.channel.onchange = () => (fields.momentum.disabled = fields.channel.value === "dos");
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(outcome, savePrior, inputOf);
  };
  let solve = view.solve;
  onChange(() => {
    if (solve !== view.solve) outcome.replaceChildren();
    solve = view.solve;
  });
}
