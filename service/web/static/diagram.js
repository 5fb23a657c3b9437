// The plane of T/T_F against 1/(k_F a), with the line of T_c and the stored solves. A click chooses a gas.

import { requestJson } from "./api.js";
import { byId, formula } from "./elements.js";
import { axis, COLOURS, Figure, plotText } from "./figure.js";
import { drawnSolves, onChange, showSolve } from "./following.js";
import { chooseGas, solveGas } from "./gas-form.js";
import { gasName, isPolarized, methodName } from "./names.js";
import { evenly, rounded, short } from "./numbers.js";
import { onStored, storedSolves } from "./stored.js";
import { setView } from "./view.js";
import { fields } from "./vocabulary.js";

const COUPLINGS = [-2, 2]; // the plane that labs reach; it widens to hold any gas that is shown
const TEMPERATURES = [Math.max(fields.T_over_TF.allowed.low, 0.04), 3];
const SUPPORTED = fields.inv_a.allowed;
const TEMPERATURE_TICKS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100, 1000, 10000];
const DOT_REACH = 7; // pixels within which a click means a stored solve
const KEY_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const [COUPLING_STEP, TEMPERATURE_STEP] = [0.1, 1.1]; // of an arrow key: a difference, and a ratio
const BEYOND = "So far from unitarity, the solver needs a higher temperature.";
const RETRY_DELAY = 5000; // ms

const figure = new Figure("diagram");
let criticalLine = [];
let cursor = null; // [1/(k_F a), T/T_F] that was last chosen here
let draws = 0;

const placeOf = ({ result }) => [result.inv_kFa, result.T_over_TF];
const points = (places, style) => ({
  x: places.map(([x]) => x),
  y: places.map(([, y]) => y),
  hoverinfo: "skip",
  ...style,
});
const region = (places, fillcolor) => points(places, { mode: "none", fill: "toself", fillcolor });
const caption = (text, x, y, color) => ({
  text: plotText(text).replace("of range", "of<br>range"),
  x,
  y: Math.log10(y),
  showarrow: false,
  font: { color },
});

/** At fixed 1/a, the place in this plane goes as 1/(k_F a) ~ sqrt(T). */
function phases() {
  const edge = (inv_a, from, to) =>
    evenly(Math.log(from), Math.log(to), 60).map((y) => [inv_a * Math.exp(y / 2), Math.exp(y)]);
  const [floor, ceiling] = [TEMPERATURES[0] / 10, 1e5];
  const beyond = (end) => region([...edge(end, floor, ceiling), [end * Math.sqrt(ceiling), floor]], "#e6e8ee");
  const unsupported = [beyond(SUPPORTED.low), beyond(SUPPORTED.high)];
  if (!criticalLine.length) return unsupported;
  const line = criticalLine.map((point) => [point.inv_kFa, point.Tc_over_TF]);
  const [left, right] = [criticalLine[0], criticalLine.at(-1)];
  const below = [...edge(right.inv_a, right.Tc_over_TF, floor), ...edge(left.inv_a, floor, left.Tc_over_TF)];
  return [
    region([...line, ...below], "#d5ece9"),
    ...unsupported,
    points(line, { mode: "lines", line: { color: "#14746b", width: 2 }, name: "Tc" }),
  ];
}

function dots() {
  const solves = storedSolves();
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
  const drawn = drawnSolves().map(placeOf);
  const rings = { symbol: "circle-open", size: 14, color: COLOURS, line: { width: 2.5 } };
  const cross = { symbol: "cross-thin-open", size: 13, color: "#1d2433" };
  const traces = [...phases(), dots(), points(drawn, { mode: "markers", marker: rings })];
  if (cursor) traces.push(points([cursor], { mode: "markers", marker: cross }));

  const seen = cursor ? [...drawn, cursor] : drawn;
  const xs = [...COUPLINGS, ...seen.map(([x]) => 1.1 * x)];
  const ys = [...TEMPERATURES, ...seen.flatMap(([, y]) => [y / 1.1, 1.3 * y])].map(Math.log10);
  const span = (values) => [Math.min(...values), Math.max(...values)];
  const annotations = [caption("normal", -0.5, 1.4, "#586174")];
  if (criticalLine.length) {
    annotations.push(caption("superfluid", 0.1, 0.07, "#14746b"), caption("T_{c}", 1.05, 0.175, "#14746b"));
  }
  const [low, right] = [1.25 * TEMPERATURES[0], Math.max(...xs)];
  const border = SUPPORTED.high * Math.sqrt(low);
  if (border < 0.8 * right) annotations.push(caption("out of range", (border + right) / 2, low, "#586174"));
  const layout = {
    xaxis: axis("← BCS      1/k_{F}a      BEC →", { range: span(xs) }),
    yaxis: axis("T/T_{F}", { type: "log", range: span(ys), tickvals: TEMPERATURE_TICKS }),
    margin: { l: 44, r: 8, t: 4, b: 40 },
    hoverdistance: DOT_REACH,
    annotations,
  };
  return { traces, layout };
}

const draw = () => figure.show(++draws, picture);

function isBeyond(inv_kFa, T_over_TF) {
  const inv_a = inv_kFa / Math.sqrt(T_over_TF);
  return inv_a < SUPPORTED.low || inv_a > SUPPORTED.high;
}

function choose(inv_kFa, T_over_TF) {
  cursor = [Math.round(100 * inv_kFa) / 100, rounded(T_over_TF, 3)];
  chooseGas({ T_over_TF: cursor[1], inv_kFa: cursor[0] });
  const chosen = formula(`Chosen: T/T_{F} = ${short(cursor[1])}, 1/k_{F}a = ${short(cursor[0])}. `);
  byId("diagram-note").replaceChildren(chosen, isBeyond(...cursor) ? BEYOND : "");
  draw();
}

function dotAt({ x, y, pixel }) {
  const distance = ({ result }) =>
    Math.hypot((result.inv_kFa - x) / pixel[0], (Math.log10(result.T_over_TF) - y) / pixel[1]);
  const near = storedSolves().filter((solve) => distance(solve) <= DOT_REACH);
  return near.sort((a, b) => distance(a) - distance(b))[0];
}

function onClick(event) {
  const point = figure.locate(event);
  if (!point?.inside) return;
  const solve = dotAt(point);
  if (solve) return event.shiftKey ? setView({ compare: solve.id }) : showSolve(solve);
  choose(Math.abs(point.x) < 3 * point.pixel[0] ? 0 : point.x, 10 ** point.y); // unitarity draws a click to itself
  solveGas();
}

function onKey(event) {
  if (event.key !== "Enter" && !(event.key in KEY_STEPS)) return;
  event.preventDefault();
  const [x, y] = cursor ?? drawnSolves().map(placeOf)[0] ?? [0, 0.2];
  const [right, up] = KEY_STEPS[event.key] ?? [0, 0];
  choose(x + right * COUPLING_STEP, Math.max(y * TEMPERATURE_STEP ** up, fields.T_over_TF.allowed.low));
  if (event.key === "Enter") solveGas();
}

async function loadCriticalLine() {
  const note = byId("diagram-note");
  note.replaceChildren(formula("Computing the line of T_{c}…"));
  try {
    criticalLine = (await requestJson("/v1/critical-line")).points;
    note.replaceChildren();
    draw();
  } catch (error) {
    note.replaceChildren(formula("The line of T_{c} is missing. "), error.message);
    setTimeout(loadCriticalLine, RETRY_DELAY);
  }
}

export function startDiagram() {
  const { node } = figure;
  node.addEventListener("pointerdown", (event) => event.button === 0 && node.setPointerCapture(event.pointerId));
  node.addEventListener("pointerup", (event) => node.hasPointerCapture(event.pointerId) && onClick(event));
  node.addEventListener("keydown", onKey);
  let drawn = "";
  onChange(() => {
    const ids = drawnSolves()
      .map(({ id }) => id)
      .join();
    if (ids === drawn) return;
    drawn = ids;
    if (ids) cursor = null;
    if (ids && criticalLine.length) byId("diagram-note").replaceChildren();
    draw();
  });
  onStored(draw);
  draw();
  loadCriticalLine();
}
