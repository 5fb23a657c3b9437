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

/** By direction, the factor by which a solve's shape is longer there than as it is stored; nothing if that is unknown. */
function stretches({ names, lengths, mean }, solve) {
  return Object.fromEntries((at(solve, lengths) ?? []).map((length, i) => [names[i], length / at(solve, mean)]));
}

/** The longest direction of a shape that is not round, else null. */
export function longestDirection(directions, solve) {
  const [[name, stretch] = [null, 1]] = Object.entries(stretches(directions, solve)).sort((a, b) => b[1] - a[1]);
  return stretch > 1 + ALIKE ? name : null;
}

/** How the curves lie: the options, the choices that the solves offer, and a note if the shape is not their own. */
function orientation(directions, view, solves, quantity) {
  const given = givenOptions(view, solves[0], quantity);
  if (!directions) return { options: given };
  const { along, across, names, round } = directions;
  const { [along]: name, [across]: sight, ...options } = given;
  const known = names.filter((each) => solves.every((solve) => each in stretches(directions, solve)));
  const byName = (some) => Object.fromEntries(some.map((each) => [each, each]));
  const unturned = { [declared(solves[0], quantity, along).default]: round };
  const offered = { [along]: known.length ? { ...byName(known), ...unturned } : {}, [across]: {} };
  if (!known.includes(name)) {
    const isOwn = known.length && !solves.some((solve) => longestDirection(directions, solve));
    const cure = known.length ? `For the real one, choose an ${along}.` : "A gas in lab units has its real axes too.";
    return { options, offered, note: isOwn ? "" : `This is the ${round}. ${cure}` };
  }
  const others = known.filter((each) => each !== name);
  const seen = declared(solves[0], quantity, across) && { [across]: others.includes(sight) ? sight : others[0] };
  return {
    name,
    options: { ...options, [along]: name, ...seen },
    offered: { ...offered, [across]: byName(others) },
    stretch: (solve) => stretches(directions, solve)[name],
  };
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

  /** {quantity, along, stored, stretch, options} of what is drawn, unless that is what is stored. */
  evaluation(view, solves) {
    const quantity = this.quantity(view);
    const { options, stretch = () => 1 } = orientation(this.directions, view, solves, quantity);
    const [along] = declared(solves[0], quantity).forms[0].toReversed();
    const { stored } = declared(solves[0], quantity, along);
    return Object.keys(options).length ? { quantity, along, stored, stretch: stretch(solves[0]), options } : null;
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
