// A fit, while it runs and when it has ended: its numbers, its verdict, how the file was read, and its plots.

import { requestJson } from "./api.js";
import { saveJson } from "./downloads.js";
import { byId, element, formula, reveal } from "./elements.js";
import { explain } from "./explanations.js";
import { axis, COLOURS, Figure, plotText } from "./figure.js";
import { solveGas } from "./gas-form.js";
import { gasName, methodName } from "./names.js";
import { significant, withError } from "./numbers.js";
import { fields, numbers } from "./vocabulary.js";

const PALETTE = [...COLOURS, "#1f8a80", "#7b61a8", "#b7791f", "#586174"];
const MOST_NAMED = 10; // curves in the legend
const CROWDED = 100; // points, from which they are drawn smaller
const MARGIN = { l: 70, r: 10, t: 8 }; // the same for both plots, so that their axes line up

const [curve, residuals] = [new Figure("fit-curve"), new Figure("fit-residuals")];
let running = null; // its AbortController
let count = 0;

const symbolOf = (name) => (fields[name]?.label ?? numbers[name]?.symbol ?? name).replace(/ \(.*\)$/, "");

function numberRows({ parameters, units }) {
  return Object.entries(parameters).map(([name, { value, error }]) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, formula(symbolOf(name))),
      element("td", {}, formula(withError(value, error))),
      element("td", {}, units[name]),
    ),
  );
}

function verdict({ describes_data, chi2, degrees_of_freedom, p_value, request, warnings }) {
  const [said, className] = !describes_data
    ? ["The theory does NOT describe the data.", "missed"]
    : warnings.length
      ? ["The theory describes the data, but read the warnings.", "doubted"]
      : ["The theory describes the data.", "met"];
  const chance = `χ^{2} = ${significant(chi2)} for ${degrees_of_freedom} degrees of freedom, p = ${significant(p_value, 2)}.`;
  const best = element("span", { className: "hint best" }, formula(`Best gas: ${gasName(request)} (${methodName(request)}).`));
  return [element("strong", { className }, said), " ", formula(chance), best];
}

function pictures({ x_label, y_label, is_logarithmic, curves }) {
  const colour = (n) => PALETTE[n % PALETTE.length];
  const hovertemplate = "%{y:.4g} at %{x:.8g}<extra></extra>";
  const dots = ({ x }, y, n) => ({ x, y, mode: "markers", marker: { color: colour(n), size: x.length < CROWDED ? 5 : 3 }, hovertemplate });
  const alone = curves.length === 1;
  const data = curves.map((it, n) => ({
    ...dots(it, it.values, n),
    name: plotText(it.name),
    error_y: { array: it.errors, color: `${colour(n)}90`, thickness: 1, width: 0 },
  }));
  const lines = curves.map(({ fine_x: x, fine_values: y }, n) => ({
    ...{ x, y, mode: "lines", name: "best gas", showlegend: alone, hovertemplate },
    line: { color: colour(n + alone), width: 2, simplify: false },
  }));
  const [low, high] = [curves[0].fine_x[0], curves[0].fine_x.at(-1)];
  const xaxis = (label, others) => axis(label, { range: [low - (high - low) / 40, high + (high - low) / 40], ...others });
  const legend = { orientation: "h", x: 0, y: 1, yanchor: "bottom", bgcolor: "#0000", itemclick: false, itemdoubleclick: false };
  const top = {
    xaxis: xaxis("", { showticklabels: false }),
    yaxis: axis(y_label, { type: is_logarithmic ? "log" : "linear", automargin: false }),
    margin: { ...MARGIN, b: 6 },
    showlegend: curves.length <= MOST_NAMED,
    legend,
  };
  const band = { type: "rect", xref: "paper", x0: 0, x1: 1, y0: -1, y1: 1, fillcolor: "#e6e8ee", line: { width: 0 }, layer: "below" };
  const bottom = { xaxis: xaxis(x_label), yaxis: axis("residual / error", { automargin: false }), margin: { ...MARGIN, b: 44 }, shapes: [band] };
  return [
    { traces: [...data, ...lines], layout: top },
    { traces: curves.map((it, n) => dots(it, it.residuals, n)), layout: bottom },
  ];
}

function showFound(name, found, reworded) {
  const paragraphs = (texts, className) => texts.map((text) => element("p", { className }, reworded(text)));
  byId("fit-state").replaceChildren(...verdict(found));
  byId("fit-numbers").replaceChildren(element("tbody", {}, ...numberRows(found)));
  byId("fit-warnings").replaceChildren(...paragraphs(found.warnings, "caution"));
  byId("fit-notes").replaceChildren(...paragraphs(found.notes, "note"));
  byId("fit-found").hidden = false;
  const [top, bottom] = pictures(found.drawn);
  curve.show(++count, () => top);
  residuals.show(count, () => bottom);
  byId("fit-gas").onclick = () => solveGas(found.request);
  byId("fit-download").onclick = () => saveJson(`${name.replace(/\.\w+$/, "")}-fit.json`, found);
}

/** Ends the fit before it, and resolves to the error if there is one. `reworded` takes each of the server's sentences. */
export async function runFit(name, body, reworded) {
  running?.abort();
  const own = (running = new AbortController());
  for (const figure of [curve, residuals]) figure.clear();
  byId("fit-title").textContent = `Fit of ${name}`;
  byId("fit-state").textContent = "Fitting… Its gases pass through the queue and are kept, so the next fit is quicker.";
  byId("fit-problem").replaceChildren();
  byId("fit-found").hidden = true;
  byId("fit").hidden = false;
  byId("fit-close").textContent = "Stop";
  byId("fit-close").onclick = () => {
    own.abort();
    byId("fit").hidden = true;
  };
  reveal("fit");
  const answer = await requestJson("/v1/fits", { body, signal: own.signal }).then((found) => ({ found }), (error) => ({ error }));
  if (own.signal.aborted) return null;
  byId("fit-close").textContent = "Close";
  if (answer.found) return showFound(name, answer.found, reworded);
  byId("fit-state").replaceChildren();
  byId("fit-problem").replaceChildren(explain({ ...answer.error, message: reworded(answer.error.message) }));
  return answer.error;
}
