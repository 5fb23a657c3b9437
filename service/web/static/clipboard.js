// Copying text, also on a plain-HTTP server in a lab, where browsers withhold the clipboard API.

import { byId, element } from "./elements.js";

const TOAST_TIME = 3000; // ms
let timer;

function copyBySelection(text) {
  const focused = document.activeElement;
  const area = element("textarea", { value: text, style: "position: fixed; top: 0; opacity: 0" });
  document.body.append(area);
  area.select();
  const copied = document.execCommand("copy");
  area.remove();
  focused.focus();
  return copied;
}

export async function copyText(text, confirmation) {
  let copied = true;
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    copied = copyBySelection(text);
  }
  byId("toast").textContent = copied ? confirmation : "The browser refuses to copy. Please select the text by hand.";
  clearTimeout(timer);
  timer = setTimeout(() => byId("toast").replaceChildren(), TOAST_TIME);
}
