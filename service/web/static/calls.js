// The curl and Python calls that give what the page shows. They name the key's variable, never the key.

import { me, solvePath } from "./api.js";
import { copyText } from "./clipboard.js";
import { CUT_CELLS } from "./curves.js";
import { chosenArray } from "./downloads.js";
import { byId } from "./elements.js";
import { drawnSolves, onChange } from "./following.js";
import { has, inUsualTerms, isUniform } from "./names.js";
import { FieldError, rounded } from "./numbers.js";
import { givenOptions } from "./options.js";
import { priorRequest } from "./prior.js";
import { cutMomentum, frequencyWindow, momentumReach } from "./ranges.js";
import { draws, PLOTS } from "./results.js";
import { view } from "./view.js";

// Requests hold only numbers, lists and plain strings, which JSON and Python write alike, and flags.
const literal = (value) => JSON.stringify(value).replace(/[:,]/g, "$& ");
const keywords = (values) =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${typeof value === "boolean" ? (value ? "True" : "False") : literal(value)}`)
    .join(", ");
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** For the plots that are drawn with options, such as a pulse or an axis. */
function withOptions(solves) {
  const evaluate = (quantity, points, options) =>
    `${quantity} = solve.evaluate("${quantity}", ${points}, ${keywords({ ...options, spin: view.spin, units: view.units })})`;
  const curves = Object.values(PLOTS).filter((plot) => draws(plot, solves[0]));
  const lines = curves.flatMap((plot) => plot.evaluation?.(view, solves.filter((solve) => draws(plot, solve))) ?? []).flatMap(
    ({ quantity, along, stored, stretch, options }) => [
      `${along} = ${rounded(stretch, 6)} * solve.array("${stored}", "${view.units}")`,
      evaluate(quantity, `${along}=${along}`, options),
    ],
  );
  const instrument = has(solves[0], "rf_ejection") ? givenOptions(view, solves[0], "rf_ejection") : {};
  const detunings = `omega_edges=np.linspace(${frequencyWindow("rf", view, solves).join(", ")}, ${CUT_CELLS + 1})`;
  return Object.keys(instrument).length ? [...lines, evaluate("rf_ejection", detunings, instrument)] : lines;
}

function python(solves, prior) {
  const edges = `np.linspace(${frequencyWindow("fermion", view, solves).join(", ")}, ${CUT_CELLS + 1})`;
  const where = keywords({ p: cutMomentum("fermion", view, solves), spin: view.spin, units: view.units });
  const lines = [
    "import numpy as np",
    "from lwclient import Client",
    "",
    `client = Client("${location.origin}")${me.keys_required ? "  # reads LWSPECTRA_API_KEY" : ""}`,
    `solve = client.solve(${keywords(inUsualTerms(solves[0].request))})`,
    ...solves.slice(1).map(({ request }) => `other = client.solve(${keywords(inUsualTerms(request))})`),
    ...withOptions(solves),
  ];
  if (!isUniform(solves[0])) return [...lines, `curves = solve.dataset(units="${view.units}")`];
  if (!solves[0].result.spectra) {
    const p = `np.linspace(0, ${2 * momentumReach("green", view, solves)}, 201)`;
    return [...lines, `n = solve.evaluate("occupation", p=${p}, ${keywords({ spin: view.spin, units: view.units })})`];
  }
  lines.push(
    `spectra = solve.dataset(units="${view.units}")`,
    `edges = ${edges}`,
    `cut = solve.evaluate("${view.fermion}", omega_edges=edges, ${where})`,
  );
  if (prior) lines.push(`prior = solve.prior(${keywords(prior)})`, 'prior.save(prior.provenance["file_name"])');
  return lines;
}

function curl([solve], prior) {
  const key = me.keys_required ? ' -H "Authorization: Bearer $LWSPECTRA_API_KEY"' : "";
  const call = (path, ...options) => [`curl${key}`, quoted(location.origin + path), ...options].join(" ");
  const { path, file } = chosenArray(solve);
  const request = quoted(literal(inUsualTerms(solve.request)));
  const lines = [call("/v1/solves", "-d", request), call(`${solvePath(solve.id)}?wait=600`)];
  if (isUniform(solve) && !solve.result.spectra) return lines;
  lines.push(call(path, "-f -o", quoted(file)));
  if (prior && isUniform(solve)) lines.push(call(`${solvePath(solve.id)}/prior`, "-f -O -J -d", quoted(literal(prior))));
  return lines;
}

function showCall() {
  const solves = drawnSolves();
  if (!solves.length) return;
  const write = { python, curl }[document.querySelector("[name=language]:checked").value];
  try {
    byId("call").textContent = write(solves, byId("call-prior").checked && priorRequest()).join("\n");
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    byId("call").textContent = `# In the form for the prior: ${error.message}`;
  }
}

export function startCalls() {
  byId("copy-call").onclick = () => copyText(`${byId("call").textContent}\n`, "The call is copied.");
  byId("results").addEventListener("change", showCall);
  onChange(showCall);
}
