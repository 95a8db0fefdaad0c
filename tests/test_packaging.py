"""What the package declares, and which of its layers may import which."""

import ast
import runpy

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


def packages_imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        for name in [node.module] if isinstance(node, ast.ImportFrom) else names:
            if name.partition(".")[0] == "redga":
                yield name.partition(".")[2].partition(".")[0]


def test_no_import_runs_upward_or_sideways():
    height = {package: row for row, packages in enumerate(LAYERS) for package in packages}
    imports = {
        (path.relative_to(ROOT / "redga").parts[0], imported, path.name)
        for path in (ROOT / "redga").glob("*/**/*.py")
        for imported in packages_imported(path)
    }
    assert {package for package, _, _ in imports} >= {"model", "cli"}
    assert [(own, other, file) for own, other, file in imports if own != other and height[other] >= height[own]] == []


@pytest.mark.parametrize(("system", "allowed"), [("Intel Mac", False), ("ARM Mac", True), ("Windows", True)])
def test_only_intel_macs_are_kept_from_a_numba_without_wheels_for_them(system, allowed):
    script = runpy.run_path(str(ROOT / "scripts" / "requirements.py"))
    requirements = map(Requirement, script["requirements_on"](script["SYSTEMS"][system]))
    bounds = [requirement.specifier for requirement in requirements if requirement.name == "numba"]
    assert all("0.62.1" in bound for bound in bounds) and all("0.63.0" in bound for bound in bounds) == allowed
