"""The call that compares the variants of a stored study."""

from pathlib import Path
from typing import Any

from redga._api.designs import File
from redga._api.experiments import stored_summaries
from redga.analysis.study.study import Study, budget_asked, chosen_comparison, study_of
from redga.model.errors import InputError
from redga.output.results.study import document
from redga.output.results.study.data import study_data


class Comparison:
    """What `redga.compare` returns. Printing it gives the tables of `redga compare`.

    Attributes:
        mean_ranks: Each variant's mean rank over the cases, by its name. 1 is best.
        friedman: The `statistic` and the `p_value` of Friedman's test.
        variants: A DataFrame with a row for each variant, over all cases.
        pairs: A DataFrame with a row for each pair: `a`, `b`, `wins`, `ties`, `losses`, `a12` and `p_adjusted`.
        cases: A DataFrame with a row for each case and variant.
        equal_time: The same comparison at equal time, where the variants' evaluations are of different kinds
            and their trials took different times. Otherwise None.
        setup: A paragraph with the versions, seeds, budgets and machine.
        warnings: What a reader must know before believing the figures.
    """

    def __init__(self, study: Study) -> None:
        from pandas import DataFrame

        self._study, data = study, study_data(study)
        self.mean_ranks: dict[str, float] = data["mean_ranks"]
        self.friedman: dict[str, float] = data["friedman"]
        self.variants, self.pairs, self.cases = (DataFrame(data[key]) for key in ("variants", "pairs", "cases"))
        self.equal_time = study.equal_time and Comparison(Study(study.comparison, study.equal_time, None))
        self.setup: str = data["setup"]
        self.warnings: list[str] = data["warnings"]

    def __repr__(self) -> str:
        return document.plain_text(self._study, None)

    def to_dict(self) -> dict[str, Any]:
        """The keys of `redga compare --format json`."""
        return study_data(self._study)

    def to_latex(self) -> str:
        """The setup paragraph and the tables, for a document that uses booktabs."""
        return document.latex(self._study, [], Path())

    def save_figures(self, folder: File, format: str = "pdf") -> list[Path]:
        """Write the figures into a folder, as `pdf`, `svg` or `png`, and return their paths."""
        if format not in ("pdf", "svg", "png"):
            raise InputError(f"format must be 'pdf', 'svg' or 'png', not {format!r}")
        return [figure.path for figure in document.save_figures(self._study, Path(folder), format)]


def compare(
    folder: File, *, name: str | None = None, evaluations: int | None = None, seconds: float | None = None
) -> Comparison:
    """Rank and test the variants that are stored below a folder, as `redga compare` does.

    Args:
        folder: Holds the results of a config with `compare:`.
        name: That config's name, where the folder holds several.
        evaluations: Read every trial when it had spent this many, and not at its end.
        seconds: The same for its time. Give at most one of the two.

    Raises:
        InputError: If the folder holds no such comparison.

    Warns:
        UserWarning: For each damaged case, which is left out.
    """
    budget = budget_asked(evaluations, seconds)
    return Comparison(study_of(chosen_comparison(stored_summaries(folder), name, str(folder)), budget))
