// The quasiparticle of a polarized gas's minority.

import { byId, element, formula } from "./elements.js";
import { explain } from "./explanations.js";
import { has, isPolarized } from "./names.js";
import { evaluate } from "./sampling.js";
import { numberRow, tableHead } from "./summary.js";
import { ENERGY, inUnit, sizeOf } from "./units.js";

let latest = 0;

const hasMinority = (solve) => has(solve, "polaron") && isPolarized(solve);

/** Papers count its energy in the Fermi energy of the majority. */
function majorityEnergy(solve, units) {
  const { k_F, polarization, dimension } = solve.result;
  return (k_F ** 2 * (1 + Math.abs(polarization)) ** (2 / dimension)) / sizeOf(ENERGY, units, solve);
}

function rows(found, { units }, solves) {
  const energy = (symbol) => inUnit(symbol, ENERGY, units, solves[0]);
  const declared = [
    ["energy", energy("E"), (it) => it.energy],
    ["in the majority's Fermi energy", "E/E_{F,maj}", (it, solve) => it.energy / majorityEnergy(solve, units)],
    ["residue", "Z", (it) => it.residue],
    ["effective mass", "m*/m", (it) => it.effective_mass],
    ["full width", energy("Γ"), (it) => it.width],
  ];
  return declared.map(([label, symbol, of]) => numberRow(label, symbol, found.map((it, n) => it && of(it, solves[n]))));
}

export async function showPolaron(view, solves) {
  const [turn, table, note] = [++latest, byId("polaron"), byId("polaron-note")];
  table.replaceChildren();
  note.replaceChildren();
  table.closest(".card").hidden = !hasMinority(solves[0]);
  if (!hasMinority(solves[0])) return;
  table.ariaBusy = "true";
  const answers = await Promise.allSettled(solves.map((solve) => hasMinority(solve) && evaluate(solve, view, "polaron")));
  if (turn !== latest) return;
  table.ariaBusy = "false";
  const [{ reason }] = answers;
  if (reason) return note.append(reason.code === "invalid_request" ? `None here: ${reason.message}.` : explain(reason));
  const found = answers.map(({ value }) => value || null);
  table.append(...tableHead(solves), element("tbody", {}, ...rows(found, view, solves)));
  note.append(formula("The minority's lowest quasiparticle at rest; its energy counts from that of a free atom."));
}
