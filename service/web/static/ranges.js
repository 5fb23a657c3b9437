// The frequencies and momenta that the plots span, in the view's units: the user's own, or else wide enough for
// the band, the molecule's branch and the thermal or Fermi scale of every gas that is drawn.

import { rounded } from "./numbers.js";
import { ENERGY, MOMENTUM, sizeOf, TIME } from "./units.js";

/** The names, in the view, of what belongs to each kind of plot. */
export const CHANNELS = {
  fermion: { momentum: "p", reach: "p_max", low: "omega_min", high: "omega_max" },
  pair: { momentum: "q", reach: "q_max", low: "pair_omega_min", high: "pair_omega_max" },
  rf: { low: "rf_min", high: "rf_max" },
  green: { momentum: "green_p" },
};
const GOLDSTONE = 0.5; // in k_F
const LEAST_SCALE = 1.5; // in T: in a hot gas it is the temperature that sets the width of a spectrum

const energyScale = ({ result }) => Math.max(result.k_F ** 2, LEAST_SCALE);

function thermalWindow(channel, solve, spin) {
  const [up, down] = solve.result.beta_mu;
  const binding = 2 * Math.max(solve.result.inv_a, 0) ** 2;
  const scale = energyScale(solve);
  if (channel === "rf") return [-1.5 * scale, 3 * scale + 3 * binding];
  if (channel === "pair") return [-up - down - binding - 2 * scale, -up - down + 4 * scale];
  const onset = spin === "up" ? -up : -down;
  return [onset - 1.5 * binding - 3 * scale, onset + 5 * scale];
}

/** How far an instrument spreads a sharp line: three standard deviations, and to a square pulse's second zero. */
function instrumentReach({ rf_width, duration, units }, solve) {
  const pulse = duration ? (4 * Math.PI) / (duration * sizeOf(TIME, units, solve) * sizeOf(ENERGY, units, solve)) : 0;
  return rounded(3 * (rf_width ?? 0) + pulse, 3);
}

export function frequencyWindow(channel, view, solves) {
  const ends = solves.flatMap((solve) =>
    thermalWindow(channel, solve, view.spin).map((end) => rounded(end / sizeOf(ENERGY, view.units, solve), 3)),
  );
  const { low, high } = CHANNELS[channel];
  const blur = channel === "rf" ? instrumentReach(view, solves[0]) : 0;
  return [view[low] ?? Math.min(...ends, -blur || Infinity), view[high] ?? Math.max(...ends, blur || -Infinity)];
}

/** By default fermions are cut at k_F, and pairs at rest; but there a superfluid's Goldstone mode diverges. */
export function cutMomentum(channel, view, solves) {
  const [first] = solves;
  const pairs = solves.some(({ result }) => result.phase === "superfluid") ? GOLDSTONE : 0;
  const usual = rounded(((channel === "pair" ? pairs : 1) * first.result.k_F) / sizeOf(MOMENTUM, view.units, first), 6);
  return view[CHANNELS[channel].momentum] ?? usual;
}

export function momentumReach(channel, view, solves) {
  const reaches = solves.map((solve) => (2 * Math.sqrt(energyScale(solve))) / sizeOf(MOMENTUM, view.units, solve));
  return (
    view[CHANNELS[channel].reach] || Math.max(rounded(Math.max(...reaches), 2), cutMomentum(channel, view, solves))
  );
}
