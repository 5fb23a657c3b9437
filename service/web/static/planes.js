// What the phase diagram of each dimension holds: its coupling, its regions and their captions.

import { plotText } from "./figure.js";
import { evenly } from "./numbers.js";
import { bkt_estimate, fields, inv_a_by_dimension } from "./vocabulary.js";

export const TEMPERATURES = [Math.max(fields.T_over_TF.allowed.low, 0.04), 3];
const [FLOOR, CEILING] = [TEMPERATURES[0] / 10, 1e5];
const [GREY, GREEN] = ["#586174", "#14746b"];
const { bound: BKT_BOUND, weak: BKT_WEAK } = bkt_estimate; // T_BKT/T_F is about the lesser of the first, and the second over k_F a

export const points = (places, style) => ({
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

/** The places of one 1/a between two temperatures. There 1/(k_F a) goes as sqrt(T). */
const edge = (inv_a, from, to, fromInverse = (inverse) => inverse) =>
  evenly(Math.log(from), Math.log(to), 60).map((y) => [fromInverse(inv_a * Math.exp(y / 2)), Math.exp(y)]);

const SPACE = {
  coupling: "inv_kFa",
  span: [-2, 2], // what labs reach; it widens to hold any gas that is shown
  title: "← BCS      1/k_{F}a      BEC →",
  beyond: "So far from unitarity, the solver needs a higher temperature.",
  inverse: (x) => x,
  phases(criticalLine) {
    const { low, high } = inv_a_by_dimension[3];
    const beyond = (end) => region([...edge(end, FLOOR, CEILING), [end * Math.sqrt(CEILING), FLOOR]], "#e6e8ee");
    const unsupported = [beyond(low), beyond(high)];
    if (!criticalLine.length) return unsupported;
    const line = criticalLine.map((point) => [point.inv_kFa, point.Tc_over_TF]);
    const [left, right] = [criticalLine[0], criticalLine.at(-1)];
    const below = [...edge(right.inv_a, right.Tc_over_TF, FLOOR), ...edge(left.inv_a, FLOOR, left.Tc_over_TF)];
    return [
      region([...line, ...below], "#d5ece9"),
      ...unsupported,
      points(line, { mode: "lines", line: { color: GREEN, width: 2 }, name: "Tc" }),
    ];
  },
  captions(criticalLine, right) {
    const captions = [caption("normal", -0.5, 1.4, GREY)];
    if (criticalLine.length) {
      captions.push(caption("superfluid", 0.1, 0.07, GREEN), caption("T_{c}", 1.05, 0.175, GREEN));
    }
    const low = 1.25 * TEMPERATURES[0];
    const border = inv_a_by_dimension[3].high * Math.sqrt(low);
    if (border < 0.8 * right) captions.push(caption("out of range", (border + right) / 2, low, GREY));
    return captions;
  },
};

const PLANE = {
  coupling: "ln_kFa",
  span: [-1.5, 3.5],
  title: "← BEC      ln(k_{F}a)      BCS →",
  beyond: "At this temperature, the binding energy lies outside the solver's range.",
  inverse: (x) => Math.exp(-x),
  phases() {
    const { low, high } = inv_a_by_dimension[2];
    const far = fields.ln_kFa.allowed.high;
    const logarithm = (inverse) => -Math.log(inverse);
    const beyond = (end, side) =>
      region([...edge(end, FLOOR, CEILING, logarithm), [side, CEILING], [side, FLOOR]], "#e6e8ee");
    const corner = Math.log(BKT_WEAK / BKT_BOUND);
    const line = [[-far, BKT_BOUND], ...evenly(corner, far, 30).map((x) => [x, BKT_WEAK * Math.exp(-x)])];
    return [
      region([...line, [-far, line.at(-1)[1]]], "#fdf0cf"),
      beyond(low, far),
      beyond(high, -far),
      points(line, { mode: "lines", line: { color: "#8a5a12", width: 2, dash: "dash" }, name: "BKT" }),
    ];
  },
  captions: () => [
    caption("normal", 0.75, 1.4, GREY),
    caption("below BKT", 1.1, 0.06, "#8a5a12"),
    caption("out of range", -0.75, 0.06, GREY),
    caption("out of range", 2.85, 1.6, GREY),
  ],
};

export const PLANES = { 3: SPACE, 2: PLANE };
