// Requests to the server that sent this page.

import { askForKey, showIdentity, storedKey } from "./key.js";

/** Has the fields of the server's `error`: code, message, and for a refused request its fields. */
export class ApiError extends Error {
  constructor(error) {
    super();
    Object.assign(this, error);
  }
}

/** Who the server takes the user for. */
export const me = { name: "", admin: false, keys_required: false };

export const mayCancel = (solve) => me.admin || solve.owner === me.name;

export const solvePath = (id) => `/v1/solves/${encodeURIComponent(id)}`;

async function send(path, body, signal) {
  const headers = storedKey() ? { Authorization: `Bearer ${storedKey()}` } : {};
  const post = body && { method: "POST", body: JSON.stringify(body) };
  try {
    return await fetch(path, { ...post, headers, signal });
  } catch {
    throw new ApiError({ code: "unreachable", message: "Is the server running, and is this machine online?" });
  }
}

/** A GET, or with a body a POST. If a key is wanted, it waits for one and tries again. */
export async function request(path, { body, signal } = {}) {
  for (;;) {
    const key = storedKey();
    const response = await send(path, body, signal);
    if (response.ok) return response;
    if (response.status !== 401) {
      const answer = await response.json().catch(() => ({}));
      throw new ApiError(answer.error ?? { code: "unreachable", message: `A proxy answered ${response.status}.` });
    }
    if (key === storedKey()) await askForKey();
    if (path !== "/v1/me") await identify();
  }
}

export const requestJson = async (path, options) => (await request(path, options)).json();

export async function identify() {
  Object.assign(me, await requestJson("/v1/me"));
  showIdentity(me);
}

export const listSolves = (filters) => requestJson(`/v1/solves?${new URLSearchParams(filters)}`);

export const cancelSolve = (id) => requestJson(`${solvePath(id)}/cancel`, { body: {} });

/** The solve, each time it changes. EventSource cannot send a key, so the stream is read by hand. */
export async function* solveEvents(id, signal) {
  const response = await request(`${solvePath(id)}/events`, { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const { done, value } = await reader.read().catch(() => ({ done: true }));
    if (done) return;
    const lines = (unfinished + value).split("\n");
    unfinished = lines.pop();
    for (const line of lines.filter((each) => each.startsWith("data:"))) {
      const data = JSON.parse(line.slice("data:".length));
      if (!data.id) throw new ApiError(data.error);
      yield data;
    }
  }
}
