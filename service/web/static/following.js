// The two solves of the view, followed until they have ended.

import { requestJson, solveEvents } from "./api.js";
import { hasChosenUnits, inUnits, onView, setView, view } from "./view.js";

const PASSING = ["unreachable", "broker_unreachable", "store_unavailable", "starting"];
const RETRY_DELAY = 1500; // ms

const watches = new Map();
const listeners = [];
let hasSubmitted = false;

export const isOpen = (solve) => ["queued", "running"].includes(solve?.status);

export const onChange = (listener) => listeners.push(listener);

const announce = () => listeners.forEach((listener) => listener());

/** {solve, problem, history}: the latest record, why there is none, and the progress that was seen. */
export const watchOf = (id) => watches.get(id) ?? { solve: null, problem: null, history: [] };

/** The solves to draw: the chosen one first, then the one laid over it. None until the first has its result. */
export function drawnSolves() {
  const [first, second] = [view.solve, view.compare].map((id) => watchOf(id).solve);
  if (first?.status !== "succeeded") return [];
  const isAlike = second?.status === "succeeded" && second.result.kind === first.result.kind;
  return isAlike && second.id !== first.id ? [first, second] : [first];
}

/** A broker that was emptied has forgotten the solves that it had accepted. */
async function resubmit(watch) {
  const again = await requestJson("/v1/solves", { body: watch.solve.request }).catch(() => null);
  if (again?.id !== watch.solve.id) return false;
  Object.assign(watch, { solve: again, problem: null, history: [], resubmitted: true });
  announce();
  return true;
}

async function follow(id, watch) {
  const { signal } = watch.stop;
  while (!signal.aborted) {
    try {
      for await (const solve of solveEvents(id, signal)) {
        if (solve.attempts !== watch.solve?.attempts) watch.history = [];
        if (isOpen(solve) && solve.progress?.residual > 0) watch.history.push(solve.progress);
        Object.assign(watch, { solve, problem: null });
        announce();
        if (!isOpen(solve)) return;
      }
    } catch (problem) {
      if (signal.aborted) return;
      if (problem.code === "not_found" && isOpen(watch.solve) && (await resubmit(watch))) continue;
      const lasting = !PASSING.includes(problem.code);
      Object.assign(watch, { problem }, lasting && { solve: null });
      announce();
      if (lasting) return;
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY));
  }
}

function startWatch(id, solve = null) {
  watches.get(id)?.stop.abort();
  const watch = { solve, problem: null, history: [], stop: new AbortController(), waited: isOpen(solve) };
  watches.set(id, Object.assign(watch, { wasChosen: Boolean(solve) }));
  follow(id, watch);
}

export function followView() {
  const wanted = [view.solve, view.compare].filter(Boolean);
  for (const [id, watch] of watches) {
    if (wanted.includes(id)) continue;
    watch.stop.abort();
    watches.delete(id);
  }
  for (const id of wanted) if (!watches.has(id)) startWatch(id);
  announce();
}

export function showSolve(solve) {
  startWatch(solve.id, solve);
  setView({ solve: solve.id, ...(solve.request.T_nK && !hasChosenUnits() && inUnits("lab")) });
}

/** `prepare` hears its id first. */
export async function submitSolve(request, prepare) {
  hasSubmitted = true;
  const solve = await requestJson("/v1/solves", { body: request });
  prepare(solve.id);
  showSolve(solve);
}

/** Shows this gas, unless the link names one or the user is quicker. `prepare` hears its id first. */
export async function openOn(request, prepare) {
  const solve = view.solve ? null : await requestJson("/v1/solves", { body: request }).catch(() => null);
  if (!solve || view.solve || hasSubmitted) return;
  prepare(solve.id);
  startWatch(solve.id, solve);
  setView({ solve: solve.id }, { isStep: false });
}

onView(followView);
