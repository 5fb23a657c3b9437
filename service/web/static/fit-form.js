// The place to drop a file of data, and the options of its fit, made from the server's list of them.

import { ApiError } from "./api.js";
import { byId, element } from "./elements.js";
import { attempt } from "./explanations.js";
import { runFit } from "./fit.js";
import { inputOf, valuesToFit } from "./gas-form.js";
import { nested } from "./names.js";
import { readNumber, readNumbers, withoutNulls } from "./numbers.js";
import { menu } from "./slots.js";
import { fitting } from "./vocabulary.js";

const USUAL_SIGNAL = "rf"; // whose options are offered while the file is left to tell
const ROOM = 2 ** 14; // bytes of a request beside its files

const form = byId("fit-form");
const places = new Map(); // by option
let file = null; // {name, data}
let mentioned = new Set(); // the options that were last given, or that the answer spoke of

const words = (name) => name.replace(/_(um|kHz|percent)$/, " ($1)").replace("(um)", "(μm)").replace("percent", "%").replaceAll("_", " ");
const isTicked = ({ is_list, choices }) => is_list && choices.length > 0;
const ticks = (name) => [...places.get(name).querySelectorAll("input")];

function control(option) {
  const { name, type, help, choices } = option;
  const title = element("span", {}, words(name));
  if (isTicked(option)) {
    const tick = (value) => element("label", {}, element("input", { type: "checkbox", name, value }), words(value));
    const properties = { className: "wide field", title: help, role: "group", ariaLabel: name };
    return element("div", properties, title, element("div", { className: "ticks" }, ...choices.map(tick)));
  }
  const input = choices.length
    ? menu({ name }, [["auto", ""], ...choices.map((choice) => [words(choice), choice])])
    : element("input", { name, ...(type === "bool" && { type: "checkbox" }) });
  return element("label", { title: help }, title, input);
}

function offerOptions() {
  const chosen = form.elements.signal.value;
  const foreign = fitting.options.find(({ name, signals }) => mentioned.has(name) && !signals.includes(USUAL_SIGNAL));
  const signal = chosen || (foreign?.signals[0] ?? USUAL_SIGNAL);
  for (const option of fitting.options) {
    const { name, signals } = option;
    places.get(name).hidden = !signals.includes(signal);
    if (!isTicked(option)) continue;
    // What may be held is free by itself.
    const offered = fitting[name][signal].filter((it) => name === "hold" || !fitting.hold[signal].includes(it));
    for (const tick of ticks(name)) tick.parentElement.hidden = !offered.includes(tick.value);
  }
  byId("covariance").hidden = places.get("p_over_kF").hidden;
}

function readOption(option) {
  const { name, type, is_list } = option;
  const input = form.elements[name];
  if (places.get(name).hidden) return null;
  if (isTicked(option)) return ticks(name).filter((it) => it.checked && !it.parentElement.hidden).map((it) => it.value);
  if (type === "bool") return input.checked || null;
  if (type === "str") return input.value.trim() || null;
  return is_list ? readNumbers(input) : readNumber(input);
}

/** The file's bytes as they are, in base64: the server tells their encoding and their format. */
function encoded(chosen, taken = 0) {
  const most = (0.75 * (fitting.most_bytes - ROOM - taken)) / 1e6;
  if (chosen.size > 1e6 * most) {
    const message = `The page takes ${most.toFixed(1)} MB, and ${chosen.name} has ${(chosen.size / 1e6).toFixed(1)}.`;
    throw new ApiError({ code: "too_large", message: `${message} The command lwspectra fit takes more.` });
  }
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () => reject(new ApiError({ code: "invalid_file", message: `Choose ${chosen.name} again, if it is a file.` }));
    reader.readAsDataURL(chosen);
  });
}

/** The fit's advice names the command's flags, for which the form has fields. Those are then offered. */
function inFormsWords(text) {
  return text.replace(/(?<![\w'"-])(?:--([\w-]*\w)|\w+_\w+)/g, (whole, flag) => {
    const name = flag?.replaceAll("-", "_") ?? whole;
    if (!places.has(name)) return whole;
    mentioned.add(name);
    return `“${words(name)}”`;
  });
}

async function fit() {
  if (!file) throw new ApiError({ code: "invalid_field", message: "Choose a file of data first." });
  const options = withoutNulls(Object.fromEntries(fitting.options.map((it) => [it.name, readOption(it)])));
  const values = Object.entries(valuesToFit(options.hold.includes("temperature")));
  const gas = nested(Object.fromEntries(values.filter(([name]) => fitting.fields.includes(name))));
  const [matrix] = byId("covariance").hidden ? [] : form.elements.covariance.files;
  const body = { data: file.data, covariance: matrix && (await encoded(matrix, file.data.length)), ...gas, ...options };
  mentioned = new Set(Object.keys(options));
  const error = await runFit(file.name, body, inFormsWords);
  if (error) byId("fit-options").open = true;
  for (const { field } of error?.fields ?? []) {
    const input = form.elements.namedItem(field) ?? inputOf(field);
    if (input instanceof HTMLElement) input.ariaInvalid = "true";
  }
  offerOptions();
}

const guarded = (action) => attempt(byId("fit-form-problem"), action);

function take(files) {
  const [chosen, ...others] = files;
  if (!chosen) return;
  guarded(async () => {
    const message = "The page fits one file at a time. The command lwspectra fit makes a table of many.";
    if (others.length) throw new ApiError({ code: "invalid_field", message });
    if (file) form.elements.covariance.value = ""; // it was the last file's
    file = { name: chosen.name, data: await encoded(chosen) };
    byId("file-name").textContent = file.name;
    form.classList.add("has-file");
    await fit();
  });
}

/** Anywhere on the page, or the browser would leave it to show the file. */
function takeDrops() {
  const isOurs = (event) => event.dataTransfer.types.includes("Files") && !event.target.closest?.("#covariance");
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      document.body.classList.toggle("dragging", kind === "dragover" && isOurs(event));
      if (!isOurs(event)) return;
      event.preventDefault();
      if (kind === "drop") take(event.dataTransfer.files);
    });
  }
}

export function startFitForm() {
  for (const option of fitting.options) places.set(option.name, control(option));
  byId("covariance").before(...places.values());
  offerOptions();
  form.elements.signal.onchange = offerOptions;
  form.elements.data.onchange = ({ target }) => {
    take(target.files);
    target.value = ""; // so that the same file, saved anew, can be chosen again
  };
  form.addEventListener("focusin", ({ target }) => {
    const help = fitting.options.find(({ name }) => name === target.name)?.help;
    if (help) byId("fit-help").textContent = `${words(target.name)}: ${help}`;
  });
  form.onsubmit = (event) => {
    event.preventDefault();
    guarded(fit);
  };
  takeDrops();
}
