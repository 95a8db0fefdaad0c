"""Writing one case's folder, safely against crashes and against other runs.

A finished trial is appended to a journal at once. From time to time the journal is merged into the sorted
CSV files, each replaced whole, and only then removed. A crash at any point leaves every trial in one or the
other. All of this happens under the folder's lock.

Windows will not replace a file that another program has open. The merge then waits for a later turn.
"""

import hashlib
import itertools
import json
import os
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from redga.experiment.case import Case
from redga.experiment.store import layout
from redga.experiment.store.layout import Damaged, TrialRecord, read_json
from redga.experiment.store.manifest import continued, differences, manifest_of, read_manifest
from redga.experiment.store.reader import history_lines, read_efforts, read_proofs, read_trials, trial_lines, work_lines
from redga.files.disk.escaping import csv_line
from redga.files.disk.writing import FileInUse, remove, replacing, sync_folder, writing
from redga.model.errors import InputError

_MERGE_SECONDS = 1.0
# Merging takes longer as a case grows. Spacing merges by their cost keeps a batch's time linear.
_MERGE_SPACING = 50
_SETTLED = ("optimal", "infeasible")


class CaseWriter:
    def __init__(self, root: Path, case: Case) -> None:
        self.case = case
        self.folder = layout.case_folder(root, case)
        self.merge_due: float | None = None
        self.file_in_use: Path | None = None  # what the last merge could not replace
        self._new_proofs: dict[str, Any] = {}
        self._new_failures: dict[str, str] = {}
        self._manifest_seen: bytes | None = None
        self._stores_work = True

    def is_empty(self) -> bool:
        return not any(os.path.exists(self.folder / name) for name in (layout.JOURNAL, layout.TRIALS))

    def conflicts(self) -> list[str]:
        """Why what is stored cannot be added to."""
        try:
            stored = read_manifest(self.folder)
            if stored is None:
                return [f"{layout.MANIFEST} is missing or not redga's"]
            if changes := differences(stored, manifest_of(self.case)):
                return changes
            read_proofs(self.folder, self.case.problem)
            trials, histories = (read(self.folder, self.case.problem) for read in (read_trials, history_lines))
            for _ in itertools.chain(trials, histories, read_efforts(self.folder)):
                pass  # reading is the check
        except Damaged as error:
            return [str(error)]
        return []

    def open(self, force: bool, machine: str) -> list[int]:
        """Claim the folder for this case's settings. Returns the trials that it lacks, for `machine` to run."""
        with writing(self.folder):
            self.folder.mkdir(parents=True, exist_ok=True)
        with self._locked():
            if reasons := self.conflicts():
                if not (force or self.is_empty()):
                    raise conflict_error([(self, reasons)])
                self._clear()
            done = {trial for trial, _ in trial_lines(self.folder, self.case.problem)}
            manifest, stored = manifest_of(self.case), read_manifest(self.folder)
            manifest["trials"] = max(self.case.trials, max(done, default=0))
            missing = [trial for trial in range(1, self.case.trials + 1) if trial not in done]
            if stored:
                manifest = continued(stored, manifest)
            self._stores_work = manifest["format_version"] >= layout.FIRST_FORMAT_WITH_WORK
            if self._stores_work and missing:
                manifest["machines"] = list(dict.fromkeys([*manifest.get("machines", ()), machine]))
            if manifest != stored:
                self._write_json(layout.MANIFEST, manifest)
            self._merge()
        return missing

    def needs_proofs(self) -> bool:
        """Whether they are wanted, and were not tried before with as much time."""
        budget = self.case.exact_time_limit
        proofs = read_proofs(self.folder, self.case.problem)
        return budget is not None and any(
            proof.status not in _SETTLED and proof.time_limit < budget for proof in proofs
        )

    def add_trials(self, records: Sequence[TrialRecord]) -> None:
        # The leading newline ends any line that a crash left torn.
        text = "".join(f"\n{json.dumps(record if self._stores_work else record[:-1])}" for record in records) + "\n"
        with self._owned():
            with writing(self.folder / layout.JOURNAL), (self.folder / layout.JOURNAL).open("ab") as journal:
                journal.write(text.encode())
            self._merge_if_due()

    def add_failures(self, reasons: Mapping[int, str]) -> None:
        self._new_failures |= {str(trial): reason for trial, reason in reasons.items()}
        with self._owned():
            self._merge_if_due()

    def add_proofs(self, proofs: dict[str, Any]) -> None:
        self._new_proofs = proofs
        with self._owned(), self._postponing():
            self._write_proofs()

    def close(self) -> None:
        if self.merge_due is not None:
            with self._owned():
                self.merge_due = None
                self._merge()

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with writing(self.folder), FileLock(self.folder / layout.LOCK):
            yield

    @contextmanager
    def _owned(self) -> Iterator[None]:
        """The lock, and an assurance that no other run has replaced the case since it was opened."""
        with self._locked():
            digest = hashlib.sha256((self.folder / layout.MANIFEST).read_bytes()).digest()
            if digest != self._manifest_seen:
                if changes := differences(read_manifest(self.folder) or {}, manifest_of(self.case)):
                    raise InputError(f"{self.folder}: another run has replaced this case: {changes[0]}")
                self._manifest_seen = digest
            yield

    @contextmanager
    def _postponing(self) -> Iterator[None]:
        """Leave to the next merge what cannot be written now."""
        try:
            yield
        except FileInUse as error:
            self.file_in_use = error.path
            self.merge_due = self.merge_due or time.monotonic() + _MERGE_SECONDS

    def _clear(self) -> None:
        # The manifest goes last, so a crash here never leaves old trials under new settings.
        for name in (layout.TRIALS, layout.HISTORY, layout.WORK, layout.JOURNAL, layout.EXACT, layout.FAILURES):
            remove(self.folder / name)
        remove(self.folder / layout.MANIFEST)

    def _merge_if_due(self) -> None:
        started = time.monotonic()
        self.merge_due = self.merge_due or started + _MERGE_SECONDS
        if started >= self.merge_due:
            self._merge()
            self.merge_due = started + max(_MERGE_SECONDS, _MERGE_SPACING * (time.monotonic() - started))

    def _merge(self) -> None:
        self.file_in_use = None
        for write in (self._write_proofs, self._write_trials, self._write_failures):
            with self._postponing():
                write()

    def _write_trials(self) -> None:
        if not os.path.exists(self.folder / layout.JOURNAL):
            return
        histories = (line for _, lines in history_lines(self.folder, self.case.problem) for line in lines)
        self._write(layout.HISTORY, itertools.chain([csv_line(layout.history_columns(self.case.problem))], histories))
        if self._stores_work:
            work = (line for _, line in work_lines(self.folder))
            self._write(layout.WORK, itertools.chain([csv_line(layout.WORK_COLUMNS)], work))
        rows = (line for _, line in trial_lines(self.folder, self.case.problem))
        self._write(layout.TRIALS, itertools.chain([csv_line(layout.trial_columns(self.case.problem))], rows))
        sync_folder(self.folder)  # or a power cut could undo the renames and keep the removal
        remove(self.folder / layout.JOURNAL)

    def _write_proofs(self) -> None:
        if self._new_proofs:
            stored = read_json(self.folder / layout.EXACT)
            settled = {key: proof for key, proof in stored.items() if proof["status"] in _SETTLED}
            self._write_json(layout.EXACT, self._new_proofs | settled)
            self._new_proofs = {}

    def _write_failures(self) -> None:
        """Those of trials that have not succeeded since."""
        stored = read_json(self.folder / layout.FAILURES)
        if failures := stored | self._new_failures:
            for trial, _ in trial_lines(self.folder, self.case.problem):
                failures.pop(str(trial), None)
            if not failures:
                remove(self.folder / layout.FAILURES)
            elif failures != stored:
                self._write_json(layout.FAILURES, failures)
        self._new_failures = {}

    def _write_json(self, name: str, data: dict[str, Any]) -> None:
        entries = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
        self._write(name, ["{\n", ",\n".join(entries), "\n}\n"])

    def _write(self, name: str, lines: Iterable[str]) -> None:
        with replacing(self.folder / name, draft_name=".draft") as file:
            file.writelines(lines)


def conflict_error(conflicts: Sequence[tuple[CaseWriter, list[str]]]) -> InputError:
    writer, reasons = conflicts[0]
    more = f" (and {len(reasons) - 4} more)" if len(reasons) > 4 else ""
    others = f", as do {len(conflicts) - 1} other cases" if len(conflicts) > 1 else ""
    return InputError(
        f"{writer.folder} holds results that this run cannot add to{others}: {'; '.join(reasons[:4])}{more}.\n"
        "Use --force to replace those cases, or --out to keep both."
    )
