"""The kinds of solve. A new one is a folder beside these, and an entry in KINDS."""

from lwcore.kinds.quench.kind import QUENCH
from lwcore.kinds.trap.kind import CLOUD
from lwcore.kinds.uniform import UNIFORM

KINDS = {it.part.name: it for it in (UNIFORM, CLOUD, QUENCH)}
