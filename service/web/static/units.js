// Thermal units (ħ = 2m = T = 1), which the server speaks; Fermi units (ħ = 2m = k_F = E_F = 1); and a lab's.
// A unit is given by its powers of an energy, a momentum, a density, a time and a trap's radius.

import { quantitiesOf } from "./names.js";

const SCALES = { thermal: { E: "T", k: "k_{T}", R: "R_{F}" }, fermi: { E: "E_{F}", k: "k_{F}", R: "R_{F}" } };
const SPELLED = { ω: "omega", τ: "tau" };

export const [ENERGY, MOMENTUM, TIME] = [{ energy: 1 }, { momentum: 1 }, { time: 1 }];

export const UNIT_NOTES = {
  thermal: "Energies in T, momenta in k_{T} = √(2mT); ħ = k_{B} = 1.",
  fermi: "Energies in E_{F} and momenta in k_{F} of each gas's total density; k_{T} = √(2mT), ħ = k_{B} = 1.",
  lab: "Energies as E/h in kHz, lengths in μm, times in μs.",
};

const powers = ({ energy = 0, momentum = 0, density = 0, time = 0, radius = 0 }, { result }) => ({
  E: energy - time,
  k: momentum + density * result.dimension,
  R: radius,
});

/** The size of one such unit, in thermal units. */
export function sizeOf(unit, units, solve) {
  const { E, k, R } = powers(unit, solve);
  if (units !== "lab") return units === "fermi" ? solve.result.k_F ** (2 * E + k) : 1;
  const { T_kHz, kT_per_um, thermal_time_us, radius_um = 1 } = solve.result.lab;
  return 1 / (T_kHz ** (unit.energy ?? 0) * kT_per_um ** k * thermal_time_us ** (unit.time ?? 0) * radius_um ** R);
}

/** A symbol of the server's, in which {E} and {k} stand for the units and {d} for the dimension. */
export const inUnits = (symbol, units, { result }) =>
  symbol.replace("{d}", result.dimension).replace(/\{([Ek])\}/g, (_, scale) => SCALES[units][scale]);

/** Without the trap's frequencies, R_F stays what it is. */
function labUnit(unit, solve) {
  const { k, R } = powers(unit, solve);
  const known = "radius_um" in solve.result.lab ? R : 0;
  const factors = { μm: known - k, kHz: unit.energy, μs: unit.time, "R_{F}": R - known };
  const raised = ([name, power]) => (power === 1 ? name : `${name}^{${String(power).replace("-", "−")}}`);
  return Object.entries(factors).filter(([, power]) => power).map(raised).join(" ");
}

/** A symbol over its unit. */
export function inUnit(symbol, unit, units, solve, times = " ") {
  if (units === "lab") return labUnit(unit, solve) ? `${symbol} (${labUnit(unit, solve)})` : symbol;
  const factors = Object.entries(powers(unit, solve)).filter(([, power]) => power);
  const text = ([scale, power]) =>
    `${power > 0 ? "/" : times}${SCALES[units][scale]}${Math.abs(power) > 1 ? `^{${Math.abs(power)}}` : ""}`;
  return (
    symbol +
    factors
      .sort((a, b) => a[1] - b[1])
      .map(text)
      .join("")
  );
}

/** The declaration of a solve's quantity, or with a name that of its axis or option. */
export function declared(solve, quantity, name = null) {
  const found = quantitiesOf(solve)[quantity];
  return name ? (found.axes[name] ?? found.options[name]) : found;
}

export function labelOf(quantity, name, units, solve) {
  const { symbol, unit } = declared(solve, quantity, name);
  return inUnit(symbol, unit, units, solve);
}

export function columnOf(quantity, name, units, solve) {
  const { symbol = name, unit } = declared(solve, quantity, name);
  const heading = inUnit(name ? (SPELLED[symbol] ?? symbol) : quantity, unit, units, solve, "*");
  return heading.replace(/[{}]/g, "").replaceAll("μ", "u").replaceAll("−", "-");
}
