"""The table of each case's best design, with one line for each where the full text would take several."""

from collections.abc import Sequence

from redga.analysis.groups import share_a_problem
from redga.analysis.summary import CaseSummary
from redga.analysis.totals import Totals
from redga.model.design import parse_design
from redga.model.errors import InputError
from redga.model.filling import Design
from redga.output.design.compact import compact_design, has_short_names, symbols_of
from redga.output.formats.render import amount_text
from redga.output.formats.table import Table
from redga.output.results.case_cells import (
    Column,
    case_table,
    chance_text,
    design_status,
    level_text,
    share_text,
    with_unit,
)

# Designs that are all this short are shown in full.
_SHORT_DESIGN = 50
# A longer key would take more room than the full names.
_LONGEST_KEY = 600


def design_table(title: str, cases: Sequence[CaseSummary], totals: Totals) -> Table:
    designs = _designs_to_compact(cases)
    texts = {case.stored.name: case.best.design for case in cases if case.best}
    texts |= {case.stored.name: compact_design(case.problem, design) for case, design in designs}
    solved = f"{share_text(totals.solved_share)} optimal" if totals.solved_share else ""
    columns = [
        *_value_columns(cases),
        Column("status", design_status, solved, holds_words=True),
        Column("design", lambda case: texts.get(case.stored.name, ""), holds_words=True),
    ]
    table = case_table(title, cases, columns)
    table.notes = _notation(designs, [texts[case.stored.name] for case, _ in designs]) if designs else []
    return table


def _value_columns(cases: Sequence[CaseSummary]) -> list[Column]:
    def chance(case: CaseSummary) -> str:
        return chance_text(case.problem, case.best.reliability, case.best.unreliability) if case.best else ""

    def total(name: str) -> Column:
        header = with_unit(cases[0].problem, name)
        return Column(header, lambda case: amount_text(case.best.totals[name], digits=9) if case.best else "")

    if not share_a_problem(cases):
        return [Column("best", lambda case: level_text(case.problem, case.levels.best))]
    return [Column(cases[0].problem.measure.works, chance), *map(total, cases[0].problem.quantities)]


def _designs_to_compact(cases: Sequence[CaseSummary]) -> list[tuple[CaseSummary, Design]]:
    """None, if the full text reads as well."""
    found = [(case, case.best.design) for case in cases if case.best]
    if all(len(text) <= _SHORT_DESIGN for _, text in found):
        return []
    if len(found) == 1 and not all(map(has_short_names, found[0][0].problem.subsystems)):
        return []
    try:
        return [(case, parse_design(case.problem, text)) for case, text in found]
    except InputError:  # a stored design that was edited is best shown as it stands
        return []


def _notation(designs: Sequence[tuple[CaseSummary, Design]], texts: Sequence[str]) -> list[str]:
    """Explains the marks that are used."""
    marks = {
        "(": "Parts in round brackets are spares.",
        "{": "Braces hold a count.",
        "-": "A dash is an empty subsystem.",
    }
    sentences = ["Design: a group for each subsystem, in the problem's order, and a symbol for each part in it."]
    sentences += [meaning for mark, meaning in marks.items() if any(mark in text for text in texts)]
    chosen = ", with the chosen reliabilities" * any(case.problem.is_tuned for case, _ in designs)
    notes = [" ".join([*sentences, f"The CSV has the full text{chosen}."])]
    if key := _key(designs):
        is_useful = len(key) <= _LONGEST_KEY and share_a_problem(case for case, _ in designs)
        notes.append(f"Parts: {key}" if is_useful else "A part with a long name goes by its place in its subsystem.")
    return notes


def _key(designs: Sequence[tuple[CaseSummary, Design]]) -> str:
    """The names of the parts that are used and go by their place."""
    names: dict[str, dict[int, str]] = {}
    for case, design in designs:
        for subsystem, counts in zip(case.problem.subsystems, design, strict=True):
            for place, (symbol, part) in enumerate(zip(symbols_of(subsystem), subsystem.components, strict=True)):
                if counts[place] and symbol.strip("[]") != part.name:
                    names.setdefault(subsystem.name, {})[place] = f"{symbol} = {part.name}"
    return "; ".join(f"{name}: {', '.join(parts[place] for place in sorted(parts))}" for name, parts in names.items())
