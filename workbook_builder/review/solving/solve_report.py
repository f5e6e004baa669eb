"""What `solve` found, as text and as JSON."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from workbook_builder.cases.bundled import build_command
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.published import Figure
from workbook_builder.common.reporting import (
    Report,
    counted,
    make_report,
    short_table,
    warning_lines,
    wrapped,
)
from workbook_builder.model.units import Style
from workbook_builder.review.solving.equations import decimals
from workbook_builder.review.solving.solution import Answer, Solution, Verdict
from workbook_builder.review.solving.targets import allowed, meets

_MOST_SHOWN = 25
_ADVICE = {
    Verdict.UNUSED: "With the other inputs as they are, no target depends on {keys}. Add a target "
    "that does; `explain --dependents` shows what an input leads to.",
    Verdict.TRADES_OFF: "These inputs trade off, so that a change in one is made up by another: "
    "{keys}. Solve for fewer of them, or add a target that tells them apart.",
    Verdict.SEVERAL: "There is more than one separate solution for {keys}. Add a target that "
    "tells them apart.",
    Verdict.LOOSE: "Too wide a range of values fits {keys}. Give the targets more decimals, or "
    "add one that depends more strongly on what you are solving for.",
}
_AT_LIMIT = (
    "The search reached the end of the valid range of {keys}. Check that each target is in its "
    "cell's unit."
)
_JAGGED = (
    "A target rises and falls with each step of rounding as {keys} changes, so values that were "
    "not tried may fit. Add a target that follows it steadily, such as a rate or a total."
)


def solve_report(
    before: LoadedCase, solution: Solution, warnings: Sequence[str], out: Path | None
) -> Report:
    is_solved = solution.is_solved
    status = "solved" if is_solved else "not met" if solution.missed else "not settled"
    reasons = list(_reasons(solution))
    data = {
        "case": before.name,
        "status": status,
        "solved": {answer.cell.key: answer.value for answer in solution.answers if is_solved},
        "reasons": reasons,
        "inputs": [_input_entry(before, answer) for answer in solution.answers],
        "targets": [_target_entry(solution, target) for target in solution.targets],
        "folder": str(out) if out and is_solved else None,
        "warnings": list(warnings),
    }
    lines = wrapped(_headline(before, solution))
    lines += [line for reason in reasons for line in wrapped(reason, "  ", "  ", at_hyphens=False)]
    for answer in solution.answers:
        lines += ["", *_input_lines(before, solution, answer)]
    lines += ["", *_target_lines(solution), *warning_lines(warnings)]
    if out and is_solved:
        lines += [f"Made {out}, with the solved inputs marked as recovered."]
        lines += [f"To build it, run: {build_command(out)}"]
    elif out:
        lines += [f"{out} was not written, because the inputs are not solved."]
    return make_report(is_solved, data, lines)


def _headline(before: LoadedCase, solution: Solution) -> str:
    count, answers = len(solution.targets), solution.answers
    targets = {1: "the target", 2: "both targets"}.get(count, f"all {count:,} targets")
    inputs = answers[0].cell.key if len(answers) == 1 else f"the {len(answers)} inputs"
    if solution.is_solved:
        return f"Solved {before.name} for {inputs}, meeting {targets}."
    if not solution.missed:
        can = "may" if any(answer.is_jagged for answer in answers) else "can"
        return f"NOT SETTLED: {before.name} {can} meet {targets} in more than one way."
    none = f"value of {inputs} alone was" if len(answers) == 1 else f"values of {inputs} were"
    return f"NOT MET: no valid {none} found to meet {targets} in {before.name}."


def _reasons(solution: Solution) -> Iterator[str]:
    missed = solution.missed
    if fixed := [target.key for target in missed if target in solution.fixed]:
        yield (
            f"Nothing that is being solved for affects {counted(len(fixed), 'missed target')}: "
            f"{', '.join(fixed[:3])}{' and others' * (len(fixed) > 3)}."
        )
    if count := len(missed) - len(fixed):
        yield (
            f"The closest answer misses {counted(count, 'target')}. Another input may differ too, "
            "or a target may be mistyped, out of reach, or a value that rounding skips."
        )
    advised = [(_advice(answer), answer.cell.key) for answer in solution.answers]
    for advice in (*_ADVICE.values(), _JAGGED, _AT_LIMIT):
        if keys := [key for own, key in advised if own == advice]:
            yield advice.format(keys=", ".join(keys))


def _advice(answer: Answer) -> str | None:
    unit = answer.cell.unit
    if answer.is_jagged and answer.verdict in (Verdict.LOOSE, Verdict.CLOSEST):
        return _JAGGED
    if answer.verdict is Verdict.CLOSEST and answer.value is not None and not unit.whole:
        room = min(answer.value - unit.low, unit.high - answer.value)
        return _AT_LIMIT if room <= 2 * 10.0 ** -decimals(unit) else None
    return _ADVICE.get(answer.verdict)


def _input_lines(before: LoadedCase, solution: Solution, answer: Answer) -> Iterator[str]:
    cell = answer.cell
    unit = f" {cell.unit.name}" * (cell.unit.style is Style.NUMBER)
    was = answer.text(before.values.get(cell.key))
    was += ", following another cell" * before.is_following(cell)
    yield from wrapped(f"{cell.key}: {cell.label}", "  ", "    ")
    if answer.verdict is Verdict.UNUSED and not answer.intervals:
        yield f"    Left as    {was}"
        return
    word = {Verdict.CLOSEST: "Closest", Verdict.SETTLED: "Value"}.get(answer.verdict, "Example")
    word = "Solved" if solution.is_solved else word
    yield f"    {word:<10} {answer.text(answer.value)}{unit} (the case has {was})"
    if answer.intervals:
        is_wide = answer.verdict in (Verdict.TRADES_OFF, Verdict.LOOSE)
        is_partial = answer.is_jagged or bool(answer.solved_with)
        fitting = answer.fitting + " at least" * (is_wide and is_partial)
        fitting += ", and perhaps others" * (answer.verdict is Verdict.SEVERAL and is_partial)
        fitting += ", but rounding rules out some values in between" * answer.has_gaps
        yield from wrapped(fitting, "    Fits       ", " " * 15, at_hyphens=False)


def _target_lines(solution: Solution) -> list[str]:
    """The worst miss comes first."""
    values, missed = solution.case.values, set(solution.missed)

    def badness(target: Figure) -> float:
        miss = abs(values.get(target.key, float("inf")) - target.value)
        return -miss / allowed(target) if target in missed else target in solution.fixed

    rows = []
    for target in sorted(solution.targets, key=badness):
        unit, result = solution.case.book.cells[target.key].unit, values.get(target.key)
        if result is None:
            figures = [target.printed, "blank", ""]
        elif unit.style in (Style.CHOICE, Style.DATE):
            figures = [unit.text(target.value), unit.text(result), ""]
        else:
            more = 0 if abs(result - round(result, target.places)) < target.half_unit / 100 else 2
            miss = round(result - target.value, target.places + more) + 0.0
            figures = [target.printed, target.like_printed(result, more)]
            figures.append("+" * (miss > 0) + target.like_printed(miss, more))
        rows.append([target.key, *figures, "MISSED" if target in missed else "met"])
    headings = ["Target", "Wanted", "Result", "Miss", ""]
    return short_table([headings], rows, _MOST_SHOWN, right=(1, 2, 3))


def _input_entry(before: LoadedCase, answer: Answer) -> dict[str, Any]:
    return {
        "key": answer.cell.key,
        "label": answer.cell.label,
        "unit": answer.cell.unit.name,
        "status": str(answer.verdict),
        "old": before.values.get(answer.cell.key),
        "value": answer.value,
        "intervals": [list(interval) for interval in dict.fromkeys(answer.intervals)],
        "has_gaps": answer.has_gaps,
    }


def _target_entry(solution: Solution, target: Figure) -> dict[str, Any]:
    result = solution.case.values.get(target.key)
    return {
        "key": target.key,
        "label": solution.case.book.cells[target.key].label,
        "target": target.value,
        "result": result,
        "miss": None if result is None else result - target.value,
        "allowed": allowed(target),
        "met": meets(target, result),
    }
