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


def test_imports_run_from_the_service_down_to_the_solver():
    edges = [(module, other) for module, others in GRAPH.items() for other in others]
    assert [(a, b) for a, b in edges if b.partition(".")[0] not in MAY_IMPORT[a.partition(".")[0]]] == []
