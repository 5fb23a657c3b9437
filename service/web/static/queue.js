// What the server is working on and what waits. The user's own jobs can be cancelled.

import { cancelSolve, listSolves, mayCancel, me, requestJson } from "./api.js";
import { byId, updateRows } from "./elements.js";
import { attempt } from "./explanations.js";
import { onChange, watchOf } from "./following.js";
import { poll } from "./polling.js";
import { solveRow, updateSolveRow } from "./solve-row.js";
import { view } from "./view.js";

const PAGE = 8;
const REFRESH_SECONDS = 2;

let listed = PAGE;
let refreshNow;

/** The user's own are asked for apart, or someone else's long sweep would hide them. */
async function openSolves() {
  const own = me.keys_required ? [{ status: "queued", owner: me.name }] : [];
  const filters = [{ status: "running" }, ...own, { status: "queued" }];
  const pages = await Promise.all(filters.map((filter) => listSolves({ ...filter, limit: listed })));
  const solves = new Map(pages.flatMap(({ items }) => items).map((solve) => [solve.id, solve]));
  return { solves: [...solves.values()], more: pages.some(({ next }) => next) };
}

async function workload() {
  const { queued, workers } = await requestJson("/health");
  return workers ? `${queued} waiting, for ${workers} worker${workers > 1 ? "s" : ""}.` : "No worker is running.";
}

async function cancel(solve) {
  await attempt(byId("queue-problem"), () => cancelSolve(solve.id));
  refreshNow();
}

async function refresh() {
  const note = byId("queue-note");
  try {
    const { solves, more } = await openSolves();
    const state = ({ status, progress }) => (progress ? `${status}, iteration ${progress.iteration}` : status);
    const create = (solve) => solveRow(solve, "Cancel", () => cancel(solve));
    updateRows(byId("queue"), solves, create, (row, solve) =>
      updateSolveRow(row, solve, state(solve), mayCancel(solve)),
    );
    byId("queue-more").hidden = !more;
    note.textContent = solves.length ? await workload() : "Nothing is running or waiting.";
  } catch (error) {
    note.textContent = `The queue may be out of date. ${error.message}`;
  }
}

export function startQueue() {
  refreshNow = poll(REFRESH_SECONDS, refresh);
  byId("queue-more").onclick = () => {
    listed = Math.min(2 * listed, 1000);
    refreshNow();
  };
  let seen;
  onChange(() => {
    const state = `${view.solve} ${watchOf(view.solve).solve?.status}`;
    if (state !== seen) refreshNow();
    seen = state;
  });
}
