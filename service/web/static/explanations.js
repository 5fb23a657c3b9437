// Refusals and failures in words, and what to try instead.

import { formula, notice } from "./elements.js";
import { rounded, significant } from "./numbers.js";

const MARGIN = 0.05; // in beta mu, and in T/T_c - 1: close to the instability, yet quick to converge

const WORDS = {
  invalid_field: ["A field cannot be read"],
  invalid_request: ["The server refuses these values"],
  invalid_file: ["The file cannot be read"],
  too_large: ["That is too large"],
  fit_too_large: ["This fit is too large for the server"],
  too_many_fits: ["Other fits of yours are under way"],
  out_of_range: ["This gas lies outside the solver's range", "Try another temperature, or a more moderate coupling."],
  not_superfluid: ["This gas is normal"],
  phase_separated: ["No uniform gas is stable here"],
  not_converged: ["The iteration did not converge", "No result is shown, because it could not be trusted."],
  cancelled: ["There is no result"],
  time_limit: ["The solve ran out of time", "A coarser grid or a lower accuracy is faster."],
  queue_full: ["Your share of the queue is full"],
  forbidden: ["That is not allowed"],
  not_found: ["This server has no such solve", "The link may be cut short, or meant for another server."],
  deleted: ["This solve was deleted"],
  damaged: ["The stored result is damaged"],
  later_format: ["This result was stored by a later release"],
  unreachable: ["The server does not answer"],
  broker_unreachable: ["The server cannot reach its queue"],
  store_unavailable: ["The server cannot reach its store"],
};

function superfluid({ beta_mu_c, Tc_over_TF, message }, request) {
  const mean = Array.isArray(request.beta_mu) ? "the mean " : "";
  let border = message;
  if (beta_mu_c !== undefined) border = formula(`It is normal only below ${mean}βμ = ${significant(beta_mu_c)}.`);
  if (Tc_over_TF !== undefined) border = formula(`It is normal only above T_{c}/T_{F} = ${significant(Tc_over_TF)}.`);
  const reason = "Here its pairs condense, and the equations of the normal phase have no solution.";
  const advice = request.phase === "any" && border !== message ? message : ""; // it says why that is not solved either
  return notice("This gas is superfluid", reason, border, advice);
}

/** The server's own message is always passed on as plain text. */
export function explain(error, request = {}) {
  if (error.code === "superfluid") return superfluid(error, request);
  const [title, advice] = WORDS[error.code] ?? ["Something went wrong"];
  return notice(title, error.message, advice);
}

/** {label, request} to offer after a solve has ended without a result, or null if asking again is of no use. */
export function nextTry({ error, request }) {
  if (["out_of_range", "phase_separated", "not_converged", "solver_failed"].includes(error.code)) return null;
  if (error.code === "not_superfluid") return { label: "Solve the normal gas", request: { ...request, phase: "any" } };
  if (error.code !== "superfluid") return { label: "Solve it again", request };
  const label = "Solve just above T_{c}";
  if (error.beta_mu_c !== undefined) {
    const [up, down = up] = [request.beta_mu].flat();
    const beta_mu = [up, down].map((mu) => rounded(mu - (up + down) / 2 + error.beta_mu_c - MARGIN, 5));
    return { label, request: { ...request, beta_mu } };
  }
  if (error.Tc_over_TF === undefined || request.T_nK || request.trap) return null;
  return { label, request: { ...request, T_over_TF: null, T_over_Tc: 1 + MARGIN } };
}

export function clearFaults(place) {
  place.replaceChildren();
  for (const input of place.parentElement.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
}

/** Runs what a form or a button does. If it fails, `place` says why, and the field at fault gets the focus. */
export async function attempt(place, action, inputOf = () => null) {
  clearFaults(place);
  try {
    await action();
  } catch (error) {
    place.replaceChildren(explain(error));
    const inputs = [error.input, ...(error.fields ?? []).map(({ field }) => inputOf(field))].filter(Boolean);
    for (const input of inputs) {
      input.ariaInvalid = "true";
      input.closest("details")?.setAttribute("open", "");
    }
    inputs[0]?.focus();
    place.scrollIntoView({ block: "nearest" });
  }
}
