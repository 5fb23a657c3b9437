// Thermal units (ħ = 2m = T = 1), which the server speaks, and Fermi units (ħ = 2m = k_F = E_F = 1).
// A unit is given by its powers of an energy, a momentum and a density.

import { quantities } from "./vocabulary.js";

const SCALES = { thermal: { E: "T", k: "k_{T}" }, fermi: { E: "E_{F}", k: "k_{F}" } };
const SPELLED = { ω: "omega", τ: "tau" };

export const [ENERGY, MOMENTUM] = [{ energy: 1 }, { momentum: 1 }];

export const UNIT_NOTES = {
  thermal: "Energies in T, momenta in k_{T} = √(2mT); ħ = k_{B} = 1.",
  fermi: "Energies in E_{F} and momenta in k_{F} of each gas's total density; k_{T} = √(2mT), ħ = k_{B} = 1.",
};

const powers = ({ energy = 0, momentum = 0, density = 0 }, { result }) => ({
  E: energy,
  k: momentum + density * result.dimension,
});

/** The size of one such unit, in thermal units. */
export function sizeOf(unit, units, solve) {
  const { E, k } = powers(unit, solve);
  return units === "fermi" ? solve.result.k_F ** (2 * E + k) : 1;
}

/** A symbol of the server's, in which {E} and {k} stand for the units and {d} for the dimension. */
export const inUnits = (symbol, units, { result }) =>
  symbol.replace("{d}", result.dimension).replace(/\{([Ek])\}/g, (_, scale) => SCALES[units][scale]);

function over(name, unit, units, solve, times) {
  const factors = Object.entries(powers(unit, solve)).filter(([, power]) => power);
  const text = ([scale, power]) =>
    `${power > 0 ? "/" : times}${SCALES[units][scale]}${Math.abs(power) > 1 ? `^{${Math.abs(power)}}` : ""}`;
  return (
    name +
    factors
      .sort((a, b) => a[1] - b[1])
      .map(text)
      .join("")
  );
}

/** The declaration of a quantity, or with a name that of its axis or option. */
export function declared(quantity, name = null) {
  const { axes, options } = quantities[quantity];
  return name ? (axes[name] ?? options[name]) : quantities[quantity];
}

export function labelOf(quantity, name, units, solve) {
  const { symbol, unit } = declared(quantity, name);
  return over(symbol, unit, units, solve, " ");
}

export function columnOf(quantity, name, units, solve) {
  const { symbol = name, unit } = declared(quantity, name);
  return over(name ? (SPELLED[symbol] ?? symbol) : quantity, unit, units, solve, "*").replace(/[{}]/g, "");
}
