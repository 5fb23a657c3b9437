// T/T_F against the coupling, with the phases and the stored solves of the form's dimension. A click chooses a gas.

import { requestJson } from "./api.js";
import { byId, formula, reveal } from "./elements.js";
import { axis, COLOURS, Figure, plotText } from "./figure.js";
import { drawnSolves, onChange, showSolve } from "./following.js";
import { chooseGas, chosenDimension, onDimension, solveGas } from "./gas-form.js";
import { gasName, isPolarized, isUniform, methodName } from "./names.js";
import { rounded, short } from "./numbers.js";
import { PLANES, points, TEMPERATURES } from "./planes.js";
import { onStored, storedSolves } from "./stored.js";
import { setView } from "./view.js";
import { fields, inv_a_by_dimension } from "./vocabulary.js";

const TEMPERATURE_TICKS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1000, 10000];
const DOT_REACH = 7; // pixels within which a click means a stored solve
const KEY_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const [COUPLING_STEP, TEMPERATURE_STEP] = [0.1, 1.1]; // of an arrow key: a difference, and a ratio
const RETRY_DELAY = 5000; // ms

const figure = new Figure("diagram");
let criticalLine = [];
let lineNote = []; // why the line of T_c is not there
let cursor = null; // [coupling, T/T_F] that was last chosen here
let draws = 0;

const plane = () => PLANES[chosenDimension()];
const isHere = (solve) => isUniform(solve) && solve.result.dimension === chosenDimension();
const placeOf = ({ result }) => [result[plane().coupling], result.T_over_TF];

function dots() {
  const solves = storedSolves().filter(isHere);
  const plain = (solve) => solve.request.theory === "luttinger_ward" && !isPolarized(solve);
  const marker = {
    size: 7,
    color: "#586174",
    symbol: solves.map((solve) => (plain(solve) ? "circle" : "circle-open")),
  };
  const text = solves.map(({ request }) => `${plotText(gasName(request))}<br>${plotText(methodName(request))}`);
  return points(solves.map(placeOf), { mode: "markers", marker, text, hoverinfo: "text", name: "stored" });
}

function picture() {
  const drawn = drawnSolves().filter(isHere).map(placeOf);
  const colours = COLOURS.filter((_, n) => drawnSolves()[n] && isHere(drawnSolves()[n]));
  const rings = { symbol: "circle-open", size: 14, color: colours, line: { width: 2.5 } };
  const cross = { symbol: "cross-thin-open", size: 13, color: "#1d2433" };
  const traces = [...plane().phases(criticalLine), dots(), points(drawn, { mode: "markers", marker: rings })];
  if (cursor) traces.push(points([cursor], { mode: "markers", marker: cross }));

  const seen = cursor ? [...drawn, cursor] : drawn;
  const xs = [...plane().span, ...seen.map(([x]) => 1.1 * x)];
  const ys = [...TEMPERATURES, ...seen.flatMap(([, y]) => [y / 1.1, 1.3 * y])].map(Math.log10);
  const span = (values) => [Math.min(...values), Math.max(...values)];
  const layout = {
    xaxis: axis(plane().title, { range: span(xs), nticks: 7 }),
    yaxis: axis("T/T_{F}", { type: "log", range: span(ys), tickvals: TEMPERATURE_TICKS }),
    margin: { l: 44, r: 8, t: 4, b: 40 },
    hoverdistance: DOT_REACH,
    annotations: plane().captions(criticalLine, Math.max(...xs)),
  };
  return { traces, layout };
}

const draw = () => figure.show(++draws, picture);

function isBeyond(coupling, T_over_TF) {
  const inv_a = plane().inverse(coupling) / Math.sqrt(T_over_TF);
  const { low, high } = inv_a_by_dimension[chosenDimension()];
  return inv_a < low || inv_a > high;
}

function choose(x, T_over_TF) {
  const { coupling, beyond } = plane();
  cursor = [Math.round(100 * x) / 100, rounded(T_over_TF, 3)];
  chooseGas({ T_over_TF: cursor[1], [coupling]: cursor[0] });
  const chosen = formula(`Chosen: T/T_{F} = ${short(cursor[1])}, ${fields[coupling].label} = ${short(cursor[0])}. `);
  byId("diagram-note").replaceChildren(chosen, isBeyond(...cursor) ? beyond : "");
  draw();
}

function dotAt({ x, y, pixel }) {
  const distance = ({ result }) =>
    Math.hypot((result[plane().coupling] - x) / pixel[0], (Math.log10(result.T_over_TF) - y) / pixel[1]);
  const near = storedSolves().filter((solve) => isHere(solve) && distance(solve) <= DOT_REACH);
  return near.sort((a, b) => distance(a) - distance(b))[0];
}

function onClick(event) {
  const point = figure.locate(event);
  if (!point?.inside) return;
  const solve = dotAt(point);
  if (solve && event.shiftKey) return setView({ compare: solve.id });
  if (solve) {
    showSolve(solve);
    return reveal("status");
  }
  choose(Math.abs(point.x) < 3 * point.pixel[0] ? 0 : point.x, 10 ** point.y); // zero draws a click to itself
  solveGas();
}

function onKey(event) {
  if (event.key !== "Enter" && !(event.key in KEY_STEPS)) return;
  event.preventDefault();
  const [x, y] = cursor ?? drawnSolves().filter(isHere).map(placeOf)[0] ?? [0, 0.2];
  const [right, up] = KEY_STEPS[event.key] ?? [0, 0];
  choose(x + right * COUPLING_STEP, Math.max(y * TEMPERATURE_STEP ** up, fields.T_over_TF.allowed.low));
  if (event.key === "Enter") solveGas();
}

const showLineNote = () => byId("diagram-note").replaceChildren(...(chosenDimension() === 3 ? lineNote : []));

async function loadCriticalLine() {
  const tell = (...parts) => {
    lineNote = parts;
    if (chosenDimension() === 3) showLineNote();
  };
  tell(formula("Computing the line of T_{c}…"));
  try {
    criticalLine = (await requestJson("/v1/critical-line")).points;
    tell();
    draw();
  } catch (error) {
    tell(formula("The line of T_{c} is missing. "), error.message);
    setTimeout(loadCriticalLine, RETRY_DELAY);
  }
}

export function startDiagram() {
  const { node } = figure;
  // Plotly covers the page during a press, so no click reaches the plot; and a browser may take back a capture.
  let pressed = null;
  node.addEventListener("pointerdown", (event) => (pressed = event.button === 0 ? event.pointerId : null));
  addEventListener("pointercancel", () => (pressed = null));
  addEventListener("pointerup", (event) => {
    if (event.pointerId === pressed) onClick(event);
    pressed = null;
  });
  node.addEventListener("keydown", onKey);
  let drawn = "";
  onChange(() => {
    const ids = drawnSolves()
      .map(({ id }) => id)
      .join();
    if (ids === drawn) return;
    drawn = ids;
    if (ids) cursor = null;
    if (ids) showLineNote();
    draw();
  });
  onDimension(() => {
    cursor = null;
    showLineNote();
    draw();
  });
  onStored(draw);
  draw();
  loadCriticalLine();
}
