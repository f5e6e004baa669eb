"""The `solve` command: reads the question, and reports and saves the answer."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure
from workbook_builder.cases.saving import case_files
from workbook_builder.cases.values import Change
from workbook_builder.common.errors import InputError, Problem, Unreadable, collecting
from workbook_builder.common.reporting import Report, counted
from workbook_builder.files.writing import write_folder
from workbook_builder.model.nodes import Cell
from workbook_builder.review.solving.solution import find_inputs
from workbook_builder.review.solving.solve_report import solve_report
from workbook_builder.review.solving.targets import meets, printed_targets, stated_targets
from workbook_builder.review.tying.tie_out import tie_figures, zeros_remark


def solve(
    case: LoadedCase,
    inputs: Sequence[str],
    targets: Mapping[str, Change] | None = None,
    against: Path | None = None,
    out: Path | None = None,
) -> Report:
    """`out` is written only when the inputs are solved."""
    problems: list[Problem] = []
    cells = _inputs(case, inputs, problems)
    with collecting(problems):
        figures = _targets(case, targets, against)
    if problems:
        raise InputError(*problems)
    solution = find_inputs(case, cells, [figure for figure in figures if not figure.may_differ])
    warnings = list(solution.case.warnings if solution.is_solved else case.warnings)
    if against and (remark := zeros_remark(figures)):
        warnings.append(remark)
    if left_out := len(figures) - len(solution.targets):
        warnings.append(
            f"{against} marks {counted(left_out, 'figure')} as filing-error or unexplained. "
            "Such figures are not used as targets."
        )
    if not solution.is_solved:
        return solve_report(case, solution, warnings, out)
    if all(meets(target, case.values.get(target.key)) for target in solution.targets) and any(
        answer.value != case.values.get(answer.cell.key) for answer in solution.answers
    ):
        warnings.append("The case already meets every target, so its own values fit as well.")
    if untied := _no_longer_tying(case, solution.case, cells):
        warnings.append(
            f"The answer disagrees with {counted(len(untied), 'figure')} that the case's own "
            f"filing prints, such as {untied[0]}."
            + " The new case's published.csv marks such figures as unexplained."
            * bool(out)
        )
    if out:
        published = tuple(_overturned(f, cells) if f.key in untied else f for f in case.published)
        write_folder(out, case_files(replace(solution.recovered(), published=published)))
    return solve_report(case, solution, warnings, out)


def _inputs(case: LoadedCase, keys: Sequence[str], problems: list[Problem]) -> list[Cell]:
    cells: list[Cell] = []
    if not keys:
        problems.append(Problem("--for", "there is nothing to solve for", "Give an input's key."))
    for key in keys:
        with collecting(problems, place := f"--for {key}"):
            if (cell := case.input_cell(key, place)) in cells:
                raise Unreadable(f"{cell.key} is given twice", "Keep one.")
            cells.append(cell)
    return cells


def _targets(
    case: LoadedCase, stated: Mapping[str, Change] | None, against: Path | None
) -> list[Figure]:
    if bool(stated) == bool(against):
        what = "there are both targets and a table" if stated else "there are no targets"
        raise InputError(Problem("solve", what, "Give --target or --against, but not both."))
    figures = printed_targets(case, against) if against else stated_targets(case, stated or {})
    if all(figure.may_differ for figure in figures):
        remedy = "List each under the headings key and printed."
        raise InputError(Problem(str(against), "there are no figures to meet", remedy))
    return figures


def _overturned(figure: Figure, cells: Sequence[Cell]) -> Figure:
    """Kept, so that the workbook shows where it leaves the filing, and marked so that it builds."""
    inputs = cells[0].key if len(cells) == 1 else counted(len(cells), "input")
    note = f"It tied until `solve` changed {inputs}. {figure.note}".strip()
    return replace(figure, status="unexplained", note=note)


def _no_longer_tying(before: LoadedCase, after: LoadedCase, cells: Sequence[Cell]) -> list[str]:
    """The case's printed figures that the answer breaks. They would fail the new case's build."""
    failing = [tie.figure for tie in tie_figures(after, after.published) if tie.outcome.fails]
    earlier = [before] if failing else []
    # An input may already have been changed from the filing, as by --set.
    filed = {
        c.key: before.sources[c.key].value
        for c in cells
        if c.key in before.departures and c.key in before.sources
    }
    if failing and filed:
        with suppress(InputError):
            earlier.append(before.changed(filed))
    ties = (tie for case in earlier for tie in tie_figures(case, case.published))
    passed = {tie.figure.key for tie in ties if not tie.outcome.fails}
    return [figure.key for figure in failing if figure.key in passed]
