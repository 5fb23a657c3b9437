// The solves that the server has results for.

import { listSolves } from "./api.js";
import { byId, updateRows } from "./elements.js";
import { drawnSolves, onChange } from "./following.js";
import { poll } from "./polling.js";
import { solveRow, updateSolveRow } from "./solve-row.js";
import { setView, view } from "./view.js";

const MOST = 1000; // the server's longest page, and more dots than the diagram can tell apart
const PAGE = 8;
const REFRESH_SECONDS = 30;

const listeners = [];
let solves = [];
let complete = true;
let listed = PAGE;

export const storedSolves = () => solves;

export const onStored = (listener) => listeners.push(listener);

function showList() {
  const create = (solve) => solveRow(solve, "Compare", () => setView({ compare: solve.id }));
  const update = (row, solve) => {
    const version = solves.some((other) => other.solver_version !== solve.solver_version);
    const { met, warnings } = solve.result.certificate;
    const doubts = [!met && "accuracy not met", warnings?.length && "warning"];
    const remarks = [...doubts, version && `solver ${solve.solver_version}`];
    const remark = remarks.filter(Boolean).join(" · ");
    updateSolveRow(row, solve, remark, view.solve && ![view.solve, view.compare].includes(solve.id));
  };
  updateRows(byId("stored"), solves.slice(0, listed), create, update);
  byId("stored-more").hidden = listed >= solves.length;
}

function setSolves(newest) {
  solves = [...drawnSolves().filter(({ id }) => !newest.some((solve) => solve.id === id)), ...newest];
  const count = complete ? `${solves.length} in all.` : `The newest ${MOST} are listed and drawn.`;
  byId("stored-note").textContent = solves.length ? count : "None yet.";
  showList();
  listeners.forEach((listener) => listener());
}

async function refresh() {
  try {
    const before = new Set(solves.map(({ id }) => id));
    const { items, next } = await listSolves({ status: "succeeded", limit: MOST });
    complete = !next;
    const solvedSince = solves.filter(({ id }) => !before.has(id) && !items.some((solve) => solve.id === id));
    setSolves([...solvedSince, ...items]);
  } catch (error) {
    byId("stored-note").textContent = `The list may be out of date. ${error.message}`;
  }
}

export function startStored() {
  byId("stored-more").onclick = () => {
    listed *= 2;
    showList();
  };
  onChange(() =>
    drawnSolves().every(({ id }) => solves.some((solve) => solve.id === id)) ? showList() : setSolves(solves),
  );
  poll(REFRESH_SECONDS, refresh);
}
