"""All that can be asked and answered, as JSON, for those who ask a server what there is."""

from dataclasses import asdict
from typing import Any

from lwcore.declared import entries
from lwcore.kinds import KINDS
from lwcore.model import limits
from lwcore.model.bkt import BKT_BOUND, BKT_WEAK
from lwcore.requests.answers import OUTCOMES
from lwcore.requests.fields import FIELDS, FORMS, NESTED
from lwcore.requests.parts import PARTS
from lwcore.requests.results import NUMBERS


def describe() -> dict[str, Any]:
    kinds = {
        kind: {"quantities": {name: it.entry for name, it in outcome.quantities.items()}}
        for kind, outcome in OUTCOMES.items()
    }
    return {
        "fields": {name: entries.of_field(it) for name, it in FIELDS.items()},
        "nested_groups": list(NESTED),
        "inv_a_by_dimension": {dimension: asdict(it) for dimension, it in limits.INV_A_IN.items()},
        "bkt_estimate": {"bound": BKT_BOUND, "weak": BKT_WEAK},
        "forms": {key: entries.some(it, "label", "couplings", "optional", "one_of") for key, it in FORMS.items()},
        "numbers": {name: entries.of_number(it) for name, it in NUMBERS.items()},
        "quantities": kinds.pop("uniform")["quantities"],
        "kinds": kinds,
        "main_arrays": {name: kind.main_array for name, kind in KINDS.items()},
        "curves": [asdict(it) for part in PARTS for it in part.curves],
    }
