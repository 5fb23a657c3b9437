"""Imports run one way, and in no circle. Those inside functions and under TYPE_CHECKING count too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MAY_IMPORT = {
    "lwcore": {"lwcore"},
    "worker": {"worker", "lwcore"},
    "lwclient": {"lwclient", "lwcore"},
    "service": {"service", "worker", "lwclient", "lwcore"},
    "lwspectra": {"lwspectra", "service", "lwclient", "lwcore"},
}
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in MAY_IMPORT
    for path in (ROOT / package).rglob("*.py")
    if "tests" not in path.relative_to(ROOT).parts
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else node.module for name in names)


GRAPH = {module: set(imported_by(path)) & FILES.keys() for module, path in FILES.items()}


def test_no_module_imports_itself_through_others():
    assert "lwcore.observables.quantities" in GRAPH["lwcore.solution"]
    TopologicalSorter(GRAPH).prepare()  # raises with the circle


def test_no_floor_of_lwcore_imports_from_one_above():
    floors = [
        ("model", "numerics"),
        ("space", "declared"),
        ("phases", "drawing"),
        ("observables", "outcome"),
        ("probes",),
        ("solution",),
        ("solver", "priors"),
        ("kinds",),
        ("requests",),
    ]
    height = {f"lwcore.{name}": n for n, names in enumerate(floors) for name in names} | {"lwcore": len(floors)}
    own = {module: ".".join(module.split(".")[:2]) for module in GRAPH if module.startswith("lwcore")}
    assert [(a, b) for a in own for b in GRAPH[a] if height[own[b]] > height[own[a]]] == []
    assert [(a, b) for a in own for b in GRAPH[a] if ".phases.normal." in a and ".superfluid" in b] == []


def test_a_probe_is_named_only_in_its_folder_and_in_the_list():
    sources = [*FILES.values(), *(ROOT / "service" / "web" / "static").iterdir()]
    for word in ("viscosity", "probes.transport", '"transport"', "probes.susceptibilities"):
        naming = {path.relative_to(ROOT).parts[:2] for path in sources if word in path.read_text(encoding="utf-8")}
        assert naming == {("lwcore", "probes")}, word


def test_imports_run_from_the_service_down_to_the_solver():
    edges = [(module, other) for module, others in GRAPH.items() for other in others]
    assert [(a, b) for a, b in edges if b.partition(".")[0] not in MAY_IMPORT[a.partition(".")[0]]] == []
