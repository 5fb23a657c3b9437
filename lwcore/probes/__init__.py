"""What is asked of a solved gas. A new probe is a folder beside these, and an entry in PROBES."""

from lwcore.probes.susceptibilities.probe import SUSCEPTIBILITIES
from lwcore.probes.transport.probe import TRANSPORT

PROBES = (TRANSPORT, SUSCEPTIBILITIES)
