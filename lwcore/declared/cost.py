"""What a solve is expected to take, so that a queue can plan for it. This module loads no numerical library."""

from dataclasses import dataclass

GB = 1e9
LIGHT_SECONDS = 3.0  # about as long as somebody waits at a prompt


@dataclass(frozen=True)
class Cost:
    """Estimates from the benchmarks: the time on one core within a factor of a few, the memory rather too high."""

    seconds: float
    bytes: float  # of the whole process, at its peak

    @property
    def is_heavy(self) -> bool:
        return self.seconds > LIGHT_SECONDS

    def then(self, other: "Cost") -> "Cost":
        """Of one after the other."""
        return Cost(self.seconds + other.seconds, max(self.bytes, other.bytes))

    def times(self, factor: float) -> "Cost":
        return Cost(self.seconds * factor, self.bytes)


USUAL = Cost(0.3, 0.7 * GB)  # a normal gas with its spectra
UNKNOWN = Cost(10.0, 1.0 * GB)  # of a part that declares none
