// Saving what is drawn and what is stored. A link cannot send a key, so each file is fetched first.

import { request, requestJson, solvePath } from "./api.js";
import { byId, element } from "./elements.js";
import { attempt } from "./explanations.js";
import { drawnSolves, onChange } from "./following.js";
import { isPolarized } from "./names.js";
import { draws, PLOTS } from "./results.js";
import { view } from "./view.js";
import { main_arrays } from "./vocabulary.js";

const BLOB_LIFETIME = 60_000; // ms; the browser has long begun to save it

const form = byId("array");

export function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFETIME);
}

export const saveJson = (name, value) => saveFile(name, `${JSON.stringify(value, null, 2)}\n`);

export const mainArray = ({ result }) => main_arrays[result.kind];

/** The path and the file name of the stored array that is chosen. */
export function chosenArray(solve) {
  const { id } = solve;
  const [name, format] = [form.elements.array.value || mainArray(solve), form.elements.format.value];
  return { path: `${solvePath(id)}/arrays/${name}?format=${format}`, file: `${name}-${id.slice(0, 8)}.${format}` };
}

function savePlot(name) {
  const { table } = PLOTS[name].figure;
  if (!table) throw new Error(`The ${name} is not drawn yet.`);
  const solves = drawnSolves();
  const spin = solves.some(isPolarized) && !name.startsWith("pair") ? [view.spin] : [];
  const file = [...name.split(" "), ...spin, solves[0].id.slice(0, 8)].join("-");
  saveFile(`${file}.csv`, [table.columns, ...table.rows()].map((row) => `${row.join(",")}\n`).join(""));
}

async function saveArray() {
  const { path, file } = chosenArray(drawnSolves()[0]);
  saveFile(file, await (await request(path)).blob());
}

async function listArrays(solve) {
  const arrays = Object.entries(await requestJson(`${solvePath(solve.id)}/arrays`));
  if (solve.id !== view.solve) return;
  const chosen = arrays.some(([name]) => name === form.elements.array.value) ? form.elements.array.value : mainArray(solve);
  form.elements.array.replaceChildren(...arrays.map(([name, it]) => new Option(it.long_name, name, false, name === chosen)));
  form.hidden = !arrays.length;
  form.dispatchEvent(new Event("change", { bubbles: true }));
}

export function startDownloads() {
  const guarded = (action) => attempt(byId("download-problem"), action);
  const button = (name) => element("button", { onclick: () => guarded(() => savePlot(name)) }, name);
  const buttons = Object.entries(PLOTS).map(([name, plot]) => [button(name), plot]);
  byId("plot-downloads").append(...buttons.map(([node]) => node));
  byId("download-record").onclick = () => saveJson(`solve-${view.solve.slice(0, 8)}.json`, drawnSolves()[0]);
  form.onsubmit = (event) => {
    event.preventDefault();
    guarded(saveArray);
  };
  let asked = null;
  onChange(() => {
    const [solve] = drawnSolves();
    if (solve) for (const [node, plot] of buttons) node.hidden = !draws(plot, solve);
    if (!solve || asked === solve.id) return;
    asked = solve.id;
    guarded(() => listArrays(solve));
  });
}
