// The panels of the fermions and of the pairs, both made from one template.

import { byId } from "./elements.js";
import { CHANNELS } from "./ranges.js";
import { CHOICES } from "./view.js";
import { quantities } from "./vocabulary.js";

const TITLES = { fermion: "Fermions", pair: "Pairs" };

function panel(channel) {
  const words = { channel, title: TITLES[channel], ...CHANNELS[channel] };
  const filled = (text) => text.replace(/\{(\w+)\}/g, (_, name) => words[name]);
  const card = byId("channel-panel").content.cloneNode(true);
  for (const node of card.querySelectorAll("*")) {
    for (const attribute of node.attributes) attribute.value = filled(attribute.value);
    if (!node.children.length && node.textContent) node.textContent = filled(node.textContent);
  }
  card.querySelector("select").append(...options(channel));
  return card;
}

const options = (name) => CHOICES[name].map((quantity) => new Option(quantities[quantity].label, quantity));

document.querySelector("[data-view=transport]").append(...options("transport"));
byId("channel-panel").before(...Object.keys(TITLES).map(panel));
