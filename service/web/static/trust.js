// Where trust ends, as the plots show it: a veil outside the solver's window, and grey or dots below the error floor.

const VEIL = { type: "rect", name: "tails", fillcolor: "#f0c36d55", line: { width: 0 } };
const CAPTION = { showarrow: false, font: { size: 11, color: "#586174" }, bgcolor: "#ffffffb0" };
const NOISE = "#9aa1b0";
const SEEN = 0.04; // the share of a plot's height from which a floor has room for its caption
const DOT_CELLS = [3, 4]; // of a map, across and up, for each dot
const DOTTED = 0.25; // the share of them that must lie below the floor

/** For a layout: the parts of an axis ("x" or "y") that lie within `range` and outside `trusted`. */
function veils(axis, [from, to], [low, high]) {
  const across = axis === "x" ? "y" : "x";
  const parts = [
    [from, Math.min(low, to)],
    [Math.max(high, from), to],
  ].filter(([start, end]) => start < end);
  const place = { [`${across}ref`]: "paper" };
  return {
    shapes: parts.map(([start, end]) => ({
      ...VEIL,
      ...place,
      [`${axis}0`]: start,
      [`${axis}1`]: end,
      [`${across}0`]: 0,
      [`${across}1`]: 1,
    })),
    annotations: parts.map(([start, end]) => ({
      ...CAPTION,
      ...place,
      text: "tail",
      [axis]: (start + end) / 2,
      [across]: 0.5,
    })),
  };
}

export function curveVeils(window, trusted, momentum = 0) {
  return veils("x", window, momentum > trusted.reach ? [-Infinity, -Infinity] : [trusted.low, trusted.high]);
}

export function mapVeils(window, reach, trusted) {
  const [x, y] = [veils("x", [0, reach], [0, trusted.reach]), veils("y", window, [trusted.low, trusted.high])];
  return { shapes: [...x.shapes, ...y.shapes], annotations: [...x.annotations, ...y.annotations] };
}

/** The area under a curve's floor, cut off at the top of the curves. */
export function floorArea(x, floor, top) {
  const y = floor.map((value) => Math.min(value, top));
  return { x, y, name: "floor", mode: "none", fill: "tozeroy", fillcolor: `${NOISE}80`, hoverinfo: "skip" };
}

/** `height` gives a value's share of the plot's height. */
export function floorCaption({ x, y }, height) {
  const shown = x.filter((_, i) => height(y[i]) > SEEN);
  if (shown.length < x.length / 10) return [];
  return [{ ...CAPTION, text: "error floor", x: shown[shown.length >> 1], yref: "paper", y: 0, yanchor: "bottom" }];
}

/** Over a map: a lattice of dots, which leaves the spectrum in sight, wherever the cells are `below` their floor. */
export function floorDots(x, y, below) {
  const [across, up] = DOT_CELLS;
  const dots = [];
  for (let j = 0; j + up <= y.length; j += up) {
    for (let i = 0; i + across <= x.length; i += across) {
      const count = below.slice(j, j + up).flatMap((row) => row.slice(i, i + across)).filter(Boolean).length;
      if (count >= DOTTED * across * up) dots.push([(x[i] + x[i + across - 1]) / 2, (y[j] + y[j + up - 1]) / 2]);
    }
  }
  if (!dots.length) return [];
  const marker = { size: 2.4, color: "#ffffff", line: { color: "#00000070", width: 0.5 } };
  return [{ name: "floor", x: dots.map(([at]) => at), y: dots.map(([, at]) => at), mode: "markers", marker, hoverinfo: "skip" }];
}
