"""What a server says there is: its quantities and the numbers of its results, with their labels and units."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from lwclient.connection import Connection
from lwclient.errors import NotFoundError, refusal
from lwcore.declared.entries import Entry as Entry
from lwcore.model.install import require_the_whole


@dataclass(frozen=True)
class Vocabulary:
    quantities: dict[str, Entry]
    numbers: dict[str, Entry]
    kinds: dict[str, dict[str, Entry]]  # the quantities of each kind of solve

    def of_kind(self, kind: str) -> "Vocabulary":
        return replace(self, quantities=self.kinds[kind])

    def quantity(self, name: str) -> Entry:
        """One of another kind too: the server's refusal then names the request that has it."""
        for quantities in (self.quantities, *self.kinds.values()):
            if name in quantities:
                return quantities[name]
        raise refusal("quantity", f"there is no quantity {name!r}; there are {', '.join(self.quantities)}")

    def of_array(self, name: str) -> Entry:
        """A stored array is an axis, a quantity, or the real or imaginary part of one."""
        axes = (axis for it in self.quantities.values() for axis in it["axes"].values() if axis["stored"] == name)
        return next(axes, None) or self.quantity(quantity_of(name))

    def of_column(self, name: str) -> Entry | None:
        return next((it for it in self.numbers.values() if name in it["columns"]), None)


_KNOWN: WeakKeyDictionary[Connection, Vocabulary] = WeakKeyDictionary()


def vocabulary_of(connection: Connection) -> Vocabulary:
    """Asked for once."""
    if connection not in _KNOWN:
        try:
            told = connection.json("GET", "/v1/vocabulary")
        except NotFoundError:  # a server of the first release, which has no windows and no floors
            require_the_whole("a server of release 0.1.0")
            from lwcore.requests.vocabulary import describe

            told = describe()
            told["quantities"] = {name: it | {"window": "", "floor": ""} for name, it in told["quantities"].items()}
        kinds = {"uniform": told, **told["kinds"]}
        _KNOWN[connection] = Vocabulary(
            told["quantities"], told["numbers"], {kind: it["quantities"] for kind, it in kinds.items()}
        )
    return _KNOWN[connection]


def quantity_of(array: str) -> str:
    return array.removesuffix("_re").removesuffix("_im")
