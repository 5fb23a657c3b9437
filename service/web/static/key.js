// The user's key: asked for when the server wants one, and kept for this tab unless the user says otherwise.

import { byId } from "./elements.js";

const ITEM = "lwspectra-key";
const [dialog, form, button] = ["key-dialog", "key-form", "key-button"].map(byId);
let asking = null;
let known = false;

export const storedKey = () => sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM);

function forgetKey() {
  sessionStorage.removeItem(ITEM);
  localStorage.removeItem(ITEM);
}

/** Resolves once a key has been entered. All requests that were refused wait for the same answer. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    byId("key-problem").textContent = storedKey() ? "That key is unknown or revoked." : "";
    forgetKey();
    known = false;
    button.textContent = "Enter a key";
    button.hidden = false;
    form.onsubmit = (event) => {
      event.preventDefault();
      const key = form.elements.key.value.trim();
      if (!/^[!-~]+$/.test(key)) {
        byId("key-problem").textContent = "A key has no spaces or special letters. Please paste it again.";
        return;
      }
      (form.elements.remember.checked ? localStorage : sessionStorage).setItem(ITEM, key);
      form.elements.key.value = "";
      dialog.close();
      asking = null;
      resolve();
    };
    dialog.showModal();
  });
  return asking;
}

export function showIdentity({ name, keys_required }) {
  known = keys_required;
  button.textContent = `Sign out ${name}`;
  button.hidden = !keys_required;
}

button.onclick = () => {
  if (!known) return dialog.showModal();
  forgetKey();
  location.reload();
};
