// Thermal units (ħ = 2m = T = 1), which the server speaks, and Fermi units (ħ = 2m = k_F = E_F = 1).

// Each quantity is a power of a momentum: its value in Fermi units is the thermal one over k_F to that power.
// In a label, {E} and {k} stand for the units of energy and momentum.
const QUANTITIES = {
  p: { power: 1, label: "p/{k}", column: "p/{k}" },
  q: { power: 1, label: "q/{k}", column: "q/{k}" },
  omega: { power: 2, label: "ω/{E}", column: "omega/{E}" },
  width: { power: 2, label: "σ/{E}", column: "width/{E}" },
  spectral: { power: -2, label: "A(p, ω) {E}", column: "spectral*{E}" },
  photoemission: { power: -2, label: "f(ω) A(p, ω) {E}", column: "photoemission*{E}" },
  pair_keldysh: { power: -1, label: "A_{p} coth(ω/2T) {k}^{3}/{E}", column: "pair_keldysh*{k}^3/{E}" },
  pair_spectral: { power: -1, label: "|A_{p}| {k}^{3}/{E}", column: "pair_spectral*{k}^3/{E}" },
  dos: { power: 1, label: "g(ω) {E}/{k}^{3}", column: "dos*{E}/{k}^3" },
  rf_ejection: { power: 1, label: "I(ω) {E}/{k}^{3}", column: "rf_ejection*{E}/{k}^3" },
};
const SCALES = { thermal: { E: "T", k: "k_{T}" }, fermi: { E: "E_{F}", k: "k_{F}" } };

export const UNIT_NOTES = {
  thermal: "Energies in T, momenta in k_{T} = √(2mT); ħ = k_{B} = 1.",
  fermi:
    "Energies in E_{F}, momenta in k_{F} = (3π²n)^{1/3} of each gas's total density; k_{T} = √(2mT), ħ = k_{B} = 1.",
};

/** The size, in thermal units, of the unit of a momentum to this power. */
export const unitOfPower = (power, units, solve) => (units === "fermi" ? solve.result.k_F ** power : 1);

export const unitOf = (name, units, solve) => unitOfPower(QUANTITIES[name].power, units, solve);

export const inUnits = (template, units) => template.replace(/\{([Ek])\}/g, (_, scale) => SCALES[units][scale]);

export const labelOf = (name, units) => inUnits(QUANTITIES[name].label, units);

export const columnOf = (name, units) => inUnits(QUANTITIES[name].column, units).replace(/[{}]/g, "");
