"""How the time to read a sheet grows with its rows."""

import csv
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import openpyxl

from benchmarks.measure import SEED
from redga.files.problem.reader import problem_from_file
from redga.files.problem.sources import open_source, parse_setting

SIZES = {"csv": (500, 5_000, 50_000), "xlsx": (500, 5_000)}
REPEATS = 3
CANDIDATES = 10
HEADER = ("Function", "Model", "Supplier", "MTBF (h)", "Unit price (EUR)", "Mass (kg)", "Lead time (weeks)", "Notes")


def _rows(count: int) -> Iterator[tuple[object, ...]]:
    rng = random.Random(SEED)
    yield HEADER
    for row in range(count):
        life, price, mass = rng.randrange(20_000, 90_000), rng.randrange(500, 2_000), rng.randrange(10, 900) / 10
        function, supplier = f"Pump {row // CANDIDATES}", rng.choice(("Ardel", "Kolm", "Tessa"))
        yield function, f"P-{row}", supplier, life, price, mass, rng.randrange(1, 30), rng.choice(("", "by phone"))


def _write(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(_rows(count))
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Parts")
    for row in _rows(count):
        sheet.append(row)
    book.save(path)


def read(path: Path) -> None:
    """As `redga solve` reads a sheet by itself: the survey, the parts and the checks."""
    document, _ = open_source(path, map(parse_setting, ["mission_time=1 year", "limits.cost=1e9"]))
    problem_from_file(document, path, is_sheet=True)


def _seconds(function: Callable[[Path], None], path: Path) -> float:
    started = time.process_time()
    function(path)
    return time.process_time() - started


def reading() -> None:
    print(f"Reading a sheet of {len(HEADER)} columns; CPU time, as the median and the range of {REPEATS} runs")
    with tempfile.TemporaryDirectory() as folder:
        for ending, sizes in SIZES.items():
            path = Path(folder) / f"parts.{ending}"
            for count in sizes:
                _write(path, count)
                if count == sizes[0]:
                    read(path)  # imports, and compiles the patterns
                times = [_seconds(read, path) for _ in range(REPEATS)]
                median, spread = statistics.median(times), f"{min(times):.2f} to {max(times):.2f}"
                print(f"  {ending:<4} {count:>6,} rows: {median:.2f} s ({spread}); {median / count * 1e6:.0f} us a row")


SECTIONS = {"reading": reading}
