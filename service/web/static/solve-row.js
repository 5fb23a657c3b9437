// A solve as a row of a list: its name, which shows it, and one more button.

import { element, formula, replaceIfChanged, reveal } from "./elements.js";
import { showSolve } from "./following.js";
import { gasName, methodName } from "./names.js";
import { view } from "./view.js";

export function solveRow(solve, action, onAction) {
  const title = formula(gasName(solve.request));
  const name = element("button", { className: "name" }, title, element("span", { className: "hint" }));
  const button = element("button", { onclick: onAction, ariaLabel: `${action} ${title.textContent}` }, action);
  return element("li", {}, name, button);
}

export function updateSolveRow(row, solve, remark, offered) {
  const [name, button] = row.children;
  name.onclick = () => {
    showSolve(solve);
    reveal("status");
  };
  name.ariaCurrent = String(solve.id === view.solve);
  replaceIfChanged(name.lastChild, [methodName(solve.request), remark, solve.owner].filter(Boolean).join(" · "));
  button.hidden = !offered;
}
