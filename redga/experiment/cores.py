"""How many cores this process may keep busy, and on what machine."""

import math
import os
import platform
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def available_cores(system_root: Path = Path("/")) -> int:
    """The cores that it may run on, or a container's CPU quota if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *_quotas(system_root)])


def this_machine() -> str:
    """As a paper would describe it. It has no host name, since results get shared."""
    cores = available_cores()
    return f"{_processor()} with {cores} core{'s' * (cores != 1)}, under {platform.system()}"


def _processor() -> str:
    with suppress(OSError, ValueError):
        if found := re.search(r"^model name\s*:(.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            return " ".join(found[1].split())
    return platform.processor() or platform.machine()


def _quotas(system_root: Path) -> Iterator[int]:
    """The quota of each Linux control group around this process, in whole cores."""
    mount = system_root / "sys/fs/cgroup"
    for group in _control_groups(system_root):
        version_2 = [mount / group / "cpu.max"]
        version_1 = [mount / "cpu" / group / name for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")]
        for files in (version_2, version_1):
            # No quota is written as "max" in version 2, and as -1 in version 1.
            with suppress(OSError, ValueError):
                quota, period = (int(word) for file in files for word in file.read_bytes().split())
                if quota > 0:
                    yield math.ceil(quota / period)


def _control_groups(system_root: Path) -> set[PurePosixPath]:
    """Its own and all above them. A container sees its own as the topmost."""
    groups = {PurePosixPath()}
    with suppress(OSError, ValueError):
        for line in (system_root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = PurePosixPath(path.lstrip("/"))
                groups.update([own, *own.parents])
    return groups
