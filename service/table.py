"""A sweep's results as one flat table."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from worker.records import Solve

COLUMNS = (
    *("id", "status", "theory", "accuracy"),
    *("beta_mu_up", "beta_mu_down", "inv_a", "T_over_TF", "T_over_Tc", "inv_kFa", "polarization"),
    *("density_up", "density_down", "k_F", "contact", "contact_over_kF4", "thouless"),
    *("pressure_over_nEF", "energy_over_nEF", "entropy_per_particle", "Tc_over_TF", "beta_mu_c"),
    *("certificate_met", "iterations", "seconds", "warm_start", "error_code", "error_message"),
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def row_of(solve: Solve) -> dict[str, Any]:
    """A point without a result still shows what was asked."""
    error = solve.error or {}
    known = {**solve.request, **error, **(solve.result or {}), "id": solve.id, "status": solve.status}
    mus = known.get("beta_mu")
    known["beta_mu_up"], known["beta_mu_down"] = mus if isinstance(mus, list) else (mus, mus)
    known["density_up"], known["density_down"] = known.get("densities", (None, None))
    known["certificate_met"] = known.get("certificate", {}).get("met")
    known["error_code"], known["error_message"] = error.get("code"), error.get("message")
    return {column: known.get(column) for column in COLUMNS}


def as_csv(rows: Iterable[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows([_cell(value) for value in row.values()] for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    """A spreadsheet must not take a text for a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value
