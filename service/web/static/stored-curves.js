// A part's curves, on the points on which they are stored: only the solve knows where they have structure.

import { requestJson, solvePath } from "./api.js";
import { topOf, traceOf } from "./curves.js";
import { formula } from "./elements.js";
import { axis, COLOURS, Figure } from "./figure.js";
import { givenOptions, showOptions } from "./options.js";
import { evaluate } from "./sampling.js";
import { columnOf, declared, inUnit, labelOf, sizeOf } from "./units.js";

const ALIKE = 1e-6; // lengths that differ by less than this share are the same

const at = ({ result }, place) => place && result[place[0]]?.[place[1]];

/** How the curves lie: the options, the choices that the solves offer, and a note if the shape is not their own. */
function orientation(directions, view, solves, quantity) {
  const options = givenOptions(view, solves[0], quantity);
  if (!directions) return { options };
  const { along, across, names, lengths, mean, round } = directions;
  const known = names.filter((_, i) => solves.every((solve) => at(solve, lengths)?.[i]));
  const stretch = (solve, name) => at(solve, lengths)[names.indexOf(name)] / at(solve, mean);
  const byName = (some) => Object.fromEntries(some.map((name) => [name, name]));
  const unturned = declared(solves[0], quantity, along).default;
  const offered = { [along]: known.length ? { ...byName(known), [unturned]: round } : {}, [across]: {} };
  if (!known.length || options[along] === unturned) {
    const { [along]: _, [across]: __, ...others } = options;
    const isOwn = known.length && solves.every((solve) => known.every((it) => Math.abs(stretch(solve, it) - 1) < ALIKE));
    const cure = known.length ? `For the real one, choose an ${along}.` : "Give the gas in lab units for its real axes.";
    return { options: others, offered, note: isOwn ? "" : `This is the ${round}. ${cure}` };
  }
  const longest = known.reduce((one, other) => (stretch(solves[0], other) > stretch(solves[0], one) ? other : one));
  const name = (options[along] = known.includes(options[along]) ? options[along] : longest);
  const others = known.filter((other) => other !== name);
  if (declared(solves[0], quantity, across) && !others.includes(options[across])) options[across] = others[0];
  return { options, offered: { ...offered, [across]: byName(others) }, name, stretch: (solve) => stretch(solve, name) };
}

export class StoredCurves {
  constructor({ name, logarithmic, limit, resolved_above, directions }) {
    Object.assign(this, { logarithmic, directions });
    this.quantity = (view) => view[name];
    this.limit = (solve) => at(solve, limit);
    this.from = (solve, quantity) => at(solve, resolved_above[quantity]) ?? -Infinity;
    this.figure = new Figure(name);
  }

  show(view, solves) {
    const [card, quantity] = [this.figure.node.closest(".card"), this.quantity(view)];
    const lying = orientation(this.directions, view, solves, quantity);
    showOptions(card, view.units, solves[0], quantity, lying.options, lying.offered);
    card.querySelector(".caution").replaceChildren(...(lying.note ? [formula(lying.note)] : []));
    const inputs = [solves.map(({ id }) => id), view.units, view.spin, quantity, lying.options];
    this.figure.show(inputs, () => this.#picture(view, solves, lying));
  }

  /** With a second axis, there is a curve for each of its points. */
  async #sample(view, solve, n, { options, stretch = () => 1 }) {
    const quantity = this.quantity(view);
    const [along, row] = declared(solve, quantity).forms[0].toReversed();
    const size = (name) => sizeOf(declared(solve, quantity, name).unit, view.units, solve);
    const spin = declared(solve, quantity, "spin") ? `&spin=${view.spin}` : "";
    const { coords, values } = await requestJson(`${solvePath(solve.id)}/arrays/${quantity}?format=json${spin}`);
    const [points, places] = Object.values(coords).reverse();
    const first = points.findIndex((x) => x >= this.from(solve, quantity));
    const x = points.slice(first).map((point) => (point * stretch(solve)) / size(along));
    const rows = row && places.map((place) => place / size(row));
    const lines = Object.keys(options).length
      ? await evaluate(solve, view, quantity, { ...options, [along]: x, ...(row && { [row]: rows }) }).then((y) => (row ? y : [y]))
      : (row ? values : [values]).map((line) => line.slice(first).map((value) => value / size(null)));
    return lines.map((y, k) => ({ n, x, y, at: row ? [rows[k]] : [] }));
  }

  async #picture(view, solves, lying) {
    const [quantity, { units }, [first]] = [this.quantity(view), view, solves];
    const [form] = declared(first, quantity).forms;
    const curves = (await Promise.all(solves.map((solve, n) => this.#sample(view, solve, n, lying)))).flat();
    const traces = curves.map(({ x, y, n }) => traceOf(x, y, n));
    for (const { x, n } of curves.filter(({ n }) => this.limit(solves[n]))) {
      const y = this.limit(solves[n]) / sizeOf(declared(solves[n], quantity).unit, units, solves[n]);
      traces.push({ ...traceOf([x[0], x.at(-1)], [y, y], n), line: { color: COLOURS[n], dash: "dot", width: 1.5 } });
    }
    const type = this.logarithmic ? { type: "log", dtick: 1 } : { rangemode: "tozero" };
    const { symbol, unit } = declared(first, quantity, form.at(-1));
    const label = labelOf(quantity, null, units, first).replace(`(${symbol})`, `(${lying.name ?? symbol})`);
    const layout = {
      xaxis: axis(inUnit(lying.name ?? symbol, unit, units, first), type),
      yaxis: axis(label, topOf(traces) > 0 ? type : {}),
    };
    const table = {
      columns: ["solve", ...[...Object.keys(lying.options), ...form, null].map((name) => columnOf(quantity, name, units, first))],
      rows: () =>
        curves.flatMap(({ n, x, y, at }) => x.map((point, i) => [solves[n].id, ...Object.values(lying.options), ...at, point, y[i]])),
    };
    return { traces, layout, table };
  }
}
