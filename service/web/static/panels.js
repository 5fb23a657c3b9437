// The panels of the fermions and of the pairs, and those of the parts' curves, each made from a template.

import { byId, formula } from "./elements.js";
import { DECLARED } from "./names.js";
import { optionControls } from "./options.js";
import { CHANNELS } from "./ranges.js";
import { CHOICES } from "./view.js";
import { curves } from "./vocabulary.js";

const TITLES = { fermion: "Fermions", pair: "Pairs" };

function card(template, words, menu) {
  const filled = (text) => text.replace(/\{(\w+)\}/g, (_, name) => words[name]);
  const made = byId(template).content.cloneNode(true);
  for (const node of made.querySelectorAll("*")) {
    for (const attribute of node.attributes) attribute.value = filled(attribute.value);
    if (!node.children.length && node.textContent) node.textContent = filled(node.textContent);
  }
  made.querySelector("select").append(...CHOICES[menu].map((name) => new Option(DECLARED[name].label, name)));
  made.querySelector("select").hidden = CHOICES[menu].length < 2;
  return made;
}

const channelCard = (channel) => card("channel-panel", { channel, title: TITLES[channel], ...CHANNELS[channel] }, channel);

function curvesCard(declared) {
  const made = card("curves-panel", declared, declared.name);
  made.querySelector(".hint").append(formula(declared.hint));
  made.querySelector(".ranges").append(...optionControls(declared.quantities));
  return made;
}

byId("channel-panel").before(...Object.keys(TITLES).map(channelCard));
byId("curves-panel").before(...curves.map(curvesCard));
byId("rf-options").append(...optionControls(["rf_ejection"]));
