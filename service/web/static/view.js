// What is shown and how. All of it stands in the URL's fragment, so that a link gives the same view.

import { DECLARED } from "./names.js";
import { rounded } from "./numbers.js";
import { ENERGY, MOMENTUM, sizeOf } from "./units.js";
import { curves } from "./vocabulary.js";

export const CHOICES = {
  units: ["fermi", "thermal", "lab"],
  spin: ["up", "down"],
  fermion: ["spectral", "photoemission", "anomalous_spectral"],
  pair: ["pair_keldysh", "pair_spectral"],
  ...Object.fromEntries(curves.map(({ name, quantities }) => [name, quantities])),
  colours: ["log", "linear"],
  fermion_scale: ["linear", "log"],
  pair_scale: ["log", "linear"], // close to T_c, the pairs' peak dwarfs all else
  dos_scale: ["linear", "log"],
  rf_scale: ["linear", "log"],
  occupation_scale: ["log", "linear"],
};
const SOLVES = ["solve", "compare"];
// Numbers are in the view's units, and null where the page chooses.
const MOMENTA = ["p", "q", "p_max", "q_max", "green_p"];
const ENERGIES = ["omega_min", "omega_max", "pair_omega_min", "pair_omega_max", "rf_min", "rf_max"];
// The quantities' own options, by their names in the view. They too are null where the page chooses.
export const nameInView = (option) => (option === "width" ? "rf_width" : option);
export const OPTIONS = Object.fromEntries(
  Object.values(DECLARED)
    .flatMap(({ options }) => Object.entries(options))
    .filter(([name]) => !(name in CHOICES))
    .map(([name, option]) => [nameInView(name), option]),
);
const UNITS = Object.fromEntries([
  ...MOMENTA.map((name) => [name, MOMENTUM]),
  ...ENERGIES.map((name) => [name, ENERGY]),
  ...Object.entries(OPTIONS).filter(([, { allowed }]) => allowed).map(([name, { unit }]) => [name, unit]),
]);
const URL_DELAY = 200; // ms; browsers refuse to rewrite the URL as often as a slider moves

const listeners = [];
let urlTimer;
let unitsWereChosen = false;

export const isSigned = (name) => ENERGIES.includes(name);

export let view = fromFragment();

function fromFragment() {
  const given = new URLSearchParams(location.hash.slice(1));
  const read = {};
  for (const name of SOLVES) read[name] = given.get(name) || null;
  for (const [name, choices] of Object.entries(CHOICES)) {
    read[name] = choices.includes(given.get(name)) ? given.get(name) : choices[0];
  }
  for (const [name, { choices }] of Object.entries(OPTIONS)) {
    read[name] = choices.includes(given.get(name)) ? given.get(name) : null;
  }
  for (const name of Object.keys(UNITS)) {
    const value = Number(given.get(name) || NaN);
    read[name] = Number.isFinite(value) && (value >= 0 || isSigned(name)) ? value : null;
  }
  return read;
}

export function viewUrl() {
  const chosen = Object.entries(view).filter(([name, value]) => value !== null && value !== CHOICES[name]?.[0]);
  return `${location.origin}/#${new URLSearchParams(chosen)}`;
}

export const onView = (listener) => listeners.push(listener);

const announce = () => listeners.forEach((listener) => listener());

/** Another solve is a step in the browser's history; any other change rewrites the present step. */
export function setView(changes, { isStep = true } = {}) {
  const moved = isStep && SOLVES.some((name) => name in changes && changes[name] !== view[name]);
  const rewrite = () => history.replaceState(null, "", viewUrl());
  clearTimeout(urlTimer);
  if (moved) rewrite();
  view = { ...view, ...changes };
  if (moved) history.pushState(null, "", viewUrl());
  else urlTimer = setTimeout(rewrite, URL_DELAY);
  announce();
}

export const hasChosenUnits = () => unitsWereChosen;

/** The changes that take the view to these units, where no gas tells how its cuts and ranges convert. */
export const inUnits = (units) =>
  units === view.units ? {} : { units, ...Object.fromEntries([...Object.keys(UNITS), "pulse"].map((name) => [name, null])) };

/** The cuts and the ranges stay where they are in this gas. */
export function setUnits(units, solve) {
  unitsWereChosen = true;
  const changes = { units };
  for (const [name, unit] of Object.entries(UNITS).filter(([each]) => view[each] !== null)) {
    changes[name] = rounded((view[name] * sizeOf(unit, view.units, solve)) / sizeOf(unit, units, solve), 6);
  }
  setView(changes);
}

addEventListener("hashchange", () => {
  clearTimeout(urlTimer);
  view = fromFragment();
  announce();
});
