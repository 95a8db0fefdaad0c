"""Checks of the dependencies that pyproject.toml declares. Needs `packaging`, which the test extra brings.

python scripts/requirements.py oldest   # pip constraints that hold each to its lower bound
python scripts/requirements.py wheels   # pip's dry run for other systems, with source builds ruled out
"""

import json
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]


class System(NamedTuple):
    sys_platform: str
    machine: str
    wheel_tags: tuple[str, ...]


SYSTEMS = {
    "Windows": System("win32", "AMD64", ("win_amd64",)),
    "Intel Mac": System("darwin", "x86_64", ("macosx_14_0_x86_64",)),
    "ARM Mac": System("darwin", "arm64", ("macosx_14_0_arm64",)),
    "ARM Linux": System("linux", "aarch64", tuple(f"manylinux_2_{glibc}_aarch64" for glibc in range(17, 37))),
}


def oldest() -> list[str]:
    """For the package's own dependencies and its cluster's. The test tools stay current."""
    declared = map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"])
    return [
        f"{requirement.name}=={clause.version}"
        for requirement in declared
        for clause in requirement.specifier
        if clause.operator == ">="
    ]


def requirements_on(system: System) -> list[str]:
    """pip would judge the markers by the system that it runs on."""
    environment = {"sys_platform": system.sys_platform, "platform_machine": system.machine}
    return [
        f"{requirement.name}{requirement.specifier}"
        for requirement in map(Requirement, PROJECT["dependencies"])
        if requirement.marker is None or requirement.marker.evaluate(environment)
    ]


def resolve(system: System, python: str) -> dict[str, str]:
    """The version of each package that pip would install."""
    with TemporaryDirectory() as target:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report", "-", "--target", target]
        command += ["--ignore-installed", "--only-binary", ":all:", "--python-version", python]
        command += [f"--platform={tag}" for tag in system.wheel_tags]
        report = json.loads(subprocess.check_output([*command, *requirements_on(system)]))
    return {item["metadata"]["name"].lower(): item["metadata"]["version"] for item in report["install"]}


def check_wheels(python: str) -> None:
    """A plain install takes the newest release even where it must be built, so those with wheels must be it."""
    newest = resolve(System("linux", "x86_64", ("manylinux_2_28_x86_64", "manylinux2014_x86_64")), python)
    for name, system in SYSTEMS.items():
        found = resolve(system, python)
        older = [
            f"{package} {version}" for package, version in found.items() if newest.get(package, version) != version
        ]
        print(f"{name}, Python {python}: {len(found)} wheels; older than on Linux: {', '.join(older) or 'none'}")


if __name__ == "__main__":
    if sys.argv[1:] == ["oldest"]:
        print(*oldest(), sep="\n")
    elif sys.argv[1:2] == ["wheels"]:
        check_wheels(sys.argv[2] if sys.argv[2:] else "3.13")
    else:
        sys.exit(__doc__)
