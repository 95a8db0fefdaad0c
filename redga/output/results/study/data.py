"""A study for programs and spreadsheets: as JSON, CSV or a workbook."""

from pathlib import Path
from typing import Any

from redga.analysis.statistics import mean_of
from redga.analysis.study.contest import Contest, Overall
from redga.analysis.study.study import Study
from redga.analysis.summary import CaseSummary
from redga.ga.settings import Work
from redga.output.formats.render import render_csv
from redga.output.formats.workbook import Cell, write_workbook
from redga.output.results.study.prose import basis, cautions, setup
from redga.output.results.summary_data import header_and_rows

Record = dict[str, Cell]


def study_data(study: Study) -> dict[str, Any]:
    return {
        "comparison": study.comparison.name,
        "setup": setup(study),
        "warnings": cautions(study),
        "kinds_differ": study.comparison.kinds_differ,
        "equal_time": study.equal_time and _contest_data(study, study.equal_time),
        **_contest_data(study, study.contest),
    }


def _contest_data(study: Study, contest: Contest) -> dict[str, Any]:
    return {
        "basis": basis(study, contest),
        "mean_ranks": contest.mean_ranks,
        "friedman": contest.friedman._asdict(),
        "critical_difference": contest.critical_difference,
        "pairs": [pair._asdict() for pair in contest.pairs],
        "variants": list(map(_variant_record, contest.overall)),
        "cases": _case_records(contest),
    }


def _variant_record(overall: Overall) -> Record:
    counts = {"feasible": overall.feasible.successes, "optimal": overall.optimal and overall.optimal.successes}
    return {"variant": overall.variant, "trials": overall.feasible.trials, **overall._asdict(), **counts}


def _case_records(contest: Contest) -> list[Record]:
    return [
        {"case": run.stored.name, "variant": name, "rank": rank, **_figures(run), **_work(run, contest)}
        for runs, ranks in zip(contest.runs, contest.ranks, strict=True)
        for name, run, rank in zip(contest.variants, runs, ranks, strict=True)
    ]


def _figures(run: CaseSummary) -> Record:
    levels = {key: getattr(run.levels, key) for key in ("best", "mean", "worst", "optimum")}
    return {
        "objective": run.problem.objective,
        **{key: level and level.objective for key, level in levels.items()},
        "std": run.std,
        "mean_loss": run.levels.mean and run.levels.mean.loss,
        "gap": run.gap,
        "trials": run.trials,
        "feasible": run.feasible,
        "feasible_share": run.feasible_share.rate,
        "optimal": run.optimal,
        "mean_evaluations": run.mean_evaluations,
        "mean_seconds": mean_of(run.seconds),
    }


def _work(run: CaseSummary, contest: Contest) -> Record:
    """The kinds are stored only for whole trials."""
    if contest.budget:
        return {}
    means = [count / run.trials for count in run.work] if run.work else [None] * len(Work._fields)
    return {f"mean_{kind}": mean for kind, mean in zip(Work._fields, means, strict=True)}


def study_csv(study: Study) -> str:
    """One row for each case and variant. Its figures at equal time, if any, are further columns."""
    records = _case_records(study.contest)
    if study.equal_time:
        for record, timed in zip(records, _case_records(study.equal_time), strict=True):
            same = "case", "variant", "objective", "optimum", "trials"
            record |= {f"equal_time_{key}": value for key, value in timed.items() if key not in same}
    header, *rows = header_and_rows(records)
    return render_csv(list(map(str, header)), rows)


def write_study_workbook(study: Study, path: Path) -> None:
    sheets: dict[str, list[Record]] = {"notes": [{"note": text} for text in [setup(study), *cautions(study)]]}
    for contest in study.contests:
        data, suffix = _contest_data(study, contest), " at equal time" * (contest is study.equal_time)
        data["friedman"] = [data["friedman"] | {"critical_difference": data["critical_difference"]}]
        sheets |= {key + suffix: data[key] for key in ("variants", "friedman", "pairs", "cases")}
    write_workbook({name: header_and_rows(records) for name, records in sheets.items()}, path)
