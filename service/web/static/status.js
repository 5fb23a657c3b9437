// How the chosen solve stands, the residual as it falls, and what can be done next.

import { cancelSolve, mayCancel } from "./api.js";
import { copyText } from "./clipboard.js";
import { byId, element, formula, isPhone, replaceIfChanged, reveal } from "./elements.js";
import { attempt, explain, nextTry } from "./explanations.js";
import { axis, Figure, plotText } from "./figure.js";
import { drawnSolves, isOpen, onChange, watchOf } from "./following.js";
import { solveGas } from "./gas-form.js";
import { gasName, methodName } from "./names.js";
import { significant, withoutNulls } from "./numbers.js";
import { verdict } from "./summary.js";
import { setView, view, viewUrl } from "./view.js";

const EXAMPLE = { beta_mu: 2.5, inv_a: 0 };
const WELCOME = "Type one in, or click it in the phase diagram. Most are solved within seconds, and all are kept.";
const STAGE_COLOURS = ["#7b61a8", "#1f8a80"];
const STATES = { queued: "Waiting in the queue.", running: "Solving…" };

const residuals = new Figure("residual");

/** The lowest so far of each stage: a search starts anew for each μ that it tries, and mixing overshoots now and then. */
function residualPicture(history) {
  const stages = [...new Set(history.map(({ stage }) => stage))];
  const traces = stages.map((stage, n) => {
    const steps = history.filter((step) => step.stage === stage);
    let lowest = Infinity;
    const [x, y] = [steps.map((step) => step.iteration), steps.map((step) => (lowest = Math.min(lowest, step.residual)))];
    return { x, y, name: plotText(stage), mode: "lines+markers", marker: { size: 5, color: STAGE_COLOURS[n] } };
  });
  const layout = {
    xaxis: axis("iteration", { rangemode: "tozero", tickformat: ",d", range: [0, history.at(-1).iteration + 5] }),
    yaxis: axis("lowest residual", { type: "log", nticks: 4, minorloglabels: "none" }),
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", bgcolor: "#0000", font: { size: 11 }, itemclick: false },
    margin: { l: 50, r: 4, t: 20, b: 34 },
  };
  return { traces, layout };
}

function showResiduals({ solve, history }) {
  const steps = [...history];
  const last = solve?.result?.certificate.residual;
  // Progress is sampled ten times a second, so the last sweep comes from the certificate.
  const stage = solve?.result?.spectra ? "real frequency" : steps.at(-1)?.stage;
  if (steps.length && last && solve.result.kind === "uniform") steps.push({ stage, iteration: solve.result.iterations, residual: last });
  byId("convergence").hidden = !steps.length;
  if (steps.length) residuals.show([view.solve, steps.length], () => residualPicture(steps));
  else residuals.clear();
}

function progressText({ solve, waited, history, resubmitted }) {
  if (resubmitted && isOpen(solve)) return ["The server had lost this solve, so the page has submitted it again."];
  if (solve?.status === "running" && solve.progress) {
    const { stage, iteration, residual } = solve.progress;
    return [stage, formula(`: iteration ${iteration}${residual ? `, residual ${significant(residual, 2)}` : ""}`)];
  }
  if (!solve?.result) return [];
  const { iterations, seconds, warm_start } = solve.result;
  const when = waited || history.length ? "Solved" : "A stored result, solved";
  const steps = `${iterations} iteration${iterations === 1 ? "" : "s"}`;
  return [`${when} in ${steps} and ${seconds.toFixed(1)} s, from a ${warm_start ? "warm" : "cold"} start.`];
}

function stateText(solve) {
  if (!solve) return view.solve ? [] : [WELCOME];
  const method = `${methodName(solve.request)}. `;
  if (!solve.result) return [method, STATES[solve.status] ?? ""];
  const { T_over_TF, inv_kFa, contact_over_kF4, certificate, dimension, kind, phase } = solve.result;
  const [name, value] = dimension === 2 ? ["ln(k_{F}a)", Number((-Math.log(inv_kFa)).toFixed(4))] : ["1/k_{F}a", inv_kFa];
  const shown = withoutNulls({ "T/T_{F}": T_over_TF, [name]: value, "C/k_{F}^{4}": contact_over_kF4 ?? null });
  const numbers = Object.entries(shown).map(([symbol, each]) => `${symbol} = ${significant(each)}`);
  const condensed = { uniform: "Superfluid. ", cloud: "With a superfluid core. " }[kind] ?? "";
  return [phase === "superfluid" ? condensed : "", formula(`${numbers.join(", ")}. `), method, verdict(certificate)];
}

function comparisonText() {
  if (view.compare === view.solve) return ["Kept. Choose another gas, and this one is laid over it."];
  const { solve, problem } = watchOf(view.compare);
  const name = solve ? formula(`${gasName(solve.request)} (${methodName(solve.request)}). `) : "";
  const error = problem ?? solve?.error;
  const kinds = [solve, watchOf(view.solve).solve].map((each) => each?.result?.kind);
  if (kinds.every(Boolean) && kinds[0] !== kinds[1]) return [name, "It is of another kind, and is not drawn."];
  const state = solve?.result ? verdict(solve.result.certificate) : (STATES[solve?.status] ?? "");
  return [element("p", { className: "second" }, name, state), error ? explain(error, solve?.request) : ""];
}

function showNotes(notes) {
  const [heading, list] = byId("notes").children;
  byId("notes").hidden = !notes.length;
  heading.textContent = `${notes.length} note${notes.length === 1 ? "" : "s"} on this result`;
  replaceIfChanged(list, ...notes.map((note) => element("p", { className: "note" }, note)));
}

function showButtons(solve) {
  const next = solve?.error && nextTry(solve);
  const offered = {
    example: !view.solve,
    cancel: isOpen(solve) && mayCancel(solve),
    retry: next,
    "add-spectra": solve?.request.spectra === false && solve.result,
    keep: solve?.result && view.compare !== solve.id,
    swap: drawnSolves().length > 1,
    drop: view.compare,
    "copy-link": solve,
  };
  for (const [id, wanted] of Object.entries(offered)) {
    if (!wanted && document.activeElement === byId(id)) byId("status").focus({ preventScroll: true });
    byId(id).hidden = !wanted;
  }
  if (!next) return;
  replaceIfChanged(byId("retry"), formula(next.label));
  byId("retry").onclick = () => solveGas(next.request);
}

function showStatus() {
  const watch = watchOf(view.solve);
  const { solve, problem } = watch;
  const title = byId("status-title");
  const unknown = problem ? "No solve to show" : "Loading…";
  replaceIfChanged(title, formula(solve ? gasName(solve.request) : view.solve ? unknown : "Choose a gas"));
  title.className = drawnSolves().length > 1 ? "first" : "";
  document.title = solve ? `${title.textContent} · lwspectra` : "lwspectra";
  replaceIfChanged(byId("status-text"), ...stateText(solve));
  byId("status-progress").replaceChildren(...progressText(watch));
  const error = problem ?? solve?.error;
  replaceIfChanged(byId("status-problem"), ...(error ? [explain(error, solve?.request)] : []));
  showNotes(solve?.result?.certificate.notes ?? []);
  byId("comparison").hidden = !view.compare;
  replaceIfChanged(byId("comparison"), ...comparisonText());
  showButtons(solve);
  showResiduals(watch);
}

export function startStatus() {
  byId("skip").onclick = () => byId("status").focus();
  byId("notes").open = !isPhone();
  byId("to-diagram").onclick = () => reveal("diagram-card");
  byId("example").onclick = () => solveGas(EXAMPLE);
  byId("cancel").onclick = () => attempt(byId("queue-problem"), () => cancelSolve(view.solve));
  byId("add-spectra").onclick = () => solveGas({ ...watchOf(view.solve).solve.request, spectra: true });
  byId("keep").onclick = () => setView({ compare: view.solve });
  byId("swap").onclick = () => setView({ solve: view.compare, compare: view.solve });
  byId("drop").onclick = () => setView({ compare: null });
  byId("copy-link").onclick = () => copyText(viewUrl(), "The link to this view is copied.");
  onChange(showStatus);
  // Who follows a link has come for its result. Only with that is the page long enough to scroll there.
  let linked = isPhone() && view.solve;
  onChange(() => {
    if (!linked || !watchOf(linked).solve) return;
    linked = null;
    requestAnimationFrame(() => scrollY === 0 && reveal("status"));
  });
}
