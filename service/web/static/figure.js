// One Plotly plot. Its data and its labels are always drawn together, and only the latest wish is computed.

import { byId } from "./elements.js";
import { explain } from "./explanations.js";

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

export const COLOURS = [colour("--first"), colour("--second")];

const CONFIG = { displayModeBar: false, doubleClick: "autosize", showTips: false, showAxisDragHandles: false };
const LAYOUT = {
  font: { family: "system-ui, sans-serif", size: 12, color: colour("--ink") },
  margin: { l: 64, r: 10, t: 8, b: 44 },
  showlegend: false,
  dragmode: false,
  hovermode: "closest",
};

/** A label written for `formula`, in Plotly's own notation. */
export function plotText(label) {
  const escaped = label.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return escaped.replace(/_\{(.*?)\}/g, "<sub>$1</sub>").replace(/\^\{(.*?)\}/g, "<sup>$1</sup>");
}

export function axis(label, options = {}) {
  const frame = { showline: true, mirror: true, linecolor: "#aab1c0", ticks: "outside", ticklen: 3 };
  const grid = { gridcolor: "#eceef3", zerolinecolor: "#c5cad6" };
  const title = { text: plotText(label), standoff: 6 };
  return { title, ...frame, ...grid, exponentformat: "power", automargin: true, fixedrange: true, ...options };
}

export class Figure {
  #key = null;
  #next = null;
  #running = false;
  #listeners = {};

  /** What is drawn, as {columns, rows()}; null while that is not what the view asks for. */
  table = null;

  constructor(id) {
    this.node = byId(id);
    new ResizeObserver(() => this.#fit()).observe(this.node);
  }

  on(event, listener) {
    this.#listeners[event] = listener;
  }

  /** `compute` resolves to {traces, layout, table}. It is called only if `inputs` differ from the last ones. */
  show(inputs, compute) {
    const key = JSON.stringify(inputs);
    if (key === this.#key) return;
    [this.#key, this.#next, this.table] = [key, compute, null];
    if (!this.#running) this.#run();
  }

  clear() {
    [this.#key, this.#next, this.table] = [null, null, null];
    Plotly.purge(this.node);
    this.node.replaceChildren();
  }

  /** The point under the pointer, in the axes' own coordinates, which on a log axis are logarithms. */
  locate({ clientX, clientY }) {
    const box = this.node.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!box) return null;
    const shares = [(clientX - box.left) / box.width, (box.bottom - clientY) / box.height];
    const ranges = [this.node.layout.xaxis.range, this.node.layout.yaxis.range];
    const [x, y] = ranges.map(([low, high], i) => low + shares[i] * (high - low));
    const pixel = [box.width, box.height].map((size, i) => (ranges[i][1] - ranges[i][0]) / size);
    return { x, y, pixel, inside: shares.every((share) => share >= 0 && share <= 1) };
  }

  async #run() {
    this.#running = true;
    this.node.ariaBusy = "true";
    while (this.#next) {
      const compute = this.#next;
      this.#next = null;
      try {
        const picture = await compute();
        if (this.#key !== null) await this.#draw(picture);
      } catch (error) {
        if (this.#next) continue;
        this.clear();
        this.node.role = "alert";
        this.node.replaceChildren(explain(error));
      }
    }
    this.#running = false;
    this.node.ariaBusy = "false";
  }

  async #draw({ traces, layout, table }) {
    const first = !this.node.data;
    if (first) this.node.replaceChildren();
    if (this.node.role === "alert") this.node.role = "img";
    await Plotly.react(this.node, traces, { ...structuredClone(LAYOUT), ...layout, ...this.#size() }, CONFIG);
    if (first) for (const [event, listener] of Object.entries(this.#listeners)) this.node.on(event, listener);
    this.#listeners.plotly_afterplot?.(); // the first one came before anyone could listen
    if (!this.#next) this.table = table;
  }

  #size() {
    return { width: this.node.clientWidth, height: this.node.clientHeight };
  }

  #fit() {
    const size = this.#size();
    if (this.node.data && size.width && size.width !== this.node.layout.width) Plotly.relayout(this.node, size);
  }
}
