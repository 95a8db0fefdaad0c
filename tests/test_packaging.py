"""What the package declares, and which of its layers may import which."""

import ast
import runpy
from graphlib import CycleError, TopologicalSorter

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

# A package imports only from earlier rows.
LAYERS = [
    {"_version", "compiler", "model"},
    {"files"},
    {"exact", "ga"},
    {"experiment"},
    {"analysis"},
    {"output"},
    {"_api"},
    {"cli"},
]


def import_graph(package):
    """Each module below the folder, with those of them that it imports: in functions too, and only for types."""
    paths = {}
    for path in package.rglob("*.py"):
        paths[".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")] = path
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                names = [f"{node.module}.{alias.name}" for alias in node.names]
                graph[module] |= {name if name in paths else node.module for name in names}
    return {module: imported & paths.keys() for module, imported in graph.items()}


def ring_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


@pytest.fixture(scope="module")
def graph():
    return import_graph(ROOT / "redga")


def test_no_import_runs_upward_or_sideways(graph):
    height = {package: row for row, packages in enumerate(LAYERS) for package in packages}
    height |= {"": len(LAYERS), "__main__": len(LAYERS)}
    layer = {module: module.partition(".")[2].partition(".")[0] for module in graph}
    imports = [(module, other) for module in graph for other in graph[module] if layer[module] != layer[other]]
    assert {layer[module] for module, _ in imports} >= {"files", "cli"}
    assert [(module, other) for module, other in imports if height[layer[other]] >= height[layer[module]]] == []


def test_no_modules_import_each_other_in_a_ring(graph):
    assert ring_in(graph) == []


def test_a_ring_inside_a_package_is_caught(tmp_path):
    (tmp_path / "pack").mkdir()
    (tmp_path / "pack" / "first.py").write_text("from pack import second")
    (tmp_path / "pack" / "second.py").write_text("def late():\n    from pack.first import name")
    assert set(ring_in(import_graph(tmp_path / "pack"))) == {"pack.first", "pack.second"}


@pytest.mark.parametrize(("system", "allowed"), [("Intel Mac", False), ("ARM Mac", True), ("Windows", True)])
def test_only_intel_macs_are_kept_from_a_numba_without_wheels_for_them(system, allowed):
    script = runpy.run_path(str(ROOT / "scripts" / "requirements.py"))
    requirements = map(Requirement, script["requirements_on"](script["SYSTEMS"][system]))
    bounds = [requirement.specifier for requirement in requirements if requirement.name == "numba"]
    assert all("0.62.1" in bound for bound in bounds) and all("0.63.0" in bound for bound in bounds) == allowed
