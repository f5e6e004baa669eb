"""What came of each input, and the case that the reading makes."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from workbook_builder.cases.bundled import CASE_FILE
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.document import read_document
from workbook_builder.cases.published import Figure
from workbook_builder.cases.saving import rewritten
from workbook_builder.cases.sources import CARRIED_PLACEHOLDER, NOT_CONFIRMED, Source, Status
from workbook_builder.files.numbers import Number
from workbook_builder.model.book import upstream
from workbook_builder.model.evaluation import result_of
from workbook_builder.model.nodes import Cell
from workbook_builder.reading.concerns import Concern, concerns
from workbook_builder.reading.document import Line
from workbook_builder.reading.estimates import Account
from workbook_builder.reading.evidence import Evidence
from workbook_builder.reading.expected import usual_places
from workbook_builder.reading.repairs import Repair
from workbook_builder.reading.searching import Search
from workbook_builder.reading.tokens import Token


class State(StrEnum):
    CONFIRMED = "confirmed"
    UNCONFIRMED = "unconfirmed"
    NOT_FOUND = "not found"


@dataclass(frozen=True)
class Outcome:
    """`printed` is the text that was read, or that stands illegible or invalid in its place."""

    cell: Cell
    number: Number | None = None
    printed: str = ""
    line: Line | None = None
    evidence: Evidence | None = None
    is_mended: bool = False
    repair: Repair | None = None
    concern: Concern | None = None
    is_placeholder: bool = False

    @property
    def state(self) -> State:
        if self.evidence is None:
            return State.NOT_FOUND
        return State.CONFIRMED if self.evidence.is_confirmed else State.UNCONFIRMED

    @property
    def is_tying(self) -> bool:
        """Whether it was read cleanly, and the arithmetic leaves a person nothing to do."""
        return self.evidence is not None and not (self.concern or self.is_mended or self.repair)

    @property
    def is_checked(self) -> bool:
        return self.evidence is not None and math.isfinite(self.evidence.margin)

    def like_printed(self, value: float) -> str:
        assert self.number is not None
        return figure_of(self.cell, self.number).like_printed(value, grouping=",")


def figure_of(cell: Cell, number: Number) -> Figure:
    return Figure(cell.key, number.value, number.places, number.symbol == "%", None, "", "")


def outcomes(
    start: LoadedCase,
    search: Search,
    account: Account,
    evidence: dict[Cell, Evidence],
    repairs: list[Repair],
) -> list[Outcome]:
    """For each input that was read, and each that needs a value or had one."""
    layout, found = search.layout, []
    proposed = {repair.cell: repair for repair in repairs}
    doubted = concerns(search, account, evidence, {c for repair in repairs for c in repair.mends})
    is_provisional = any({"illustrative", "placeholder"} & {*line.words} for line in layout.lines)
    for cell in start.book.inputs.values():
        if source := search.source(cell):
            placement = layout.placed[source]
            line = layout.lines[placement.token.line]
            found.append(
                Outcome(
                    cell,
                    search.number(source),
                    placement.token.text,
                    line,
                    evidence[cell],
                    search.is_mended(source),
                    proposed.get(cell),
                    doubted.get(cell),
                    is_provisional and _was_placeholder(start, cell, line, placement.token.text),
                )
            )
        elif token := _unusable(cell, search):
            found.append(Outcome(cell, printed=token.text, line=layout.lines[token.line]))
        elif cell not in start.book.switches and (
            cell.key in start.inputs or not cell.may_be_blank
        ):
            found.append(Outcome(cell))
    return found


def _was_placeholder(start: LoadedCase, cell: Cell, line: Line, printed: str) -> bool:
    """Under its own key, or under the one that it was read into before a setting was changed."""
    return cell.key in start.placeholders or any(
        source.is_placeholder and source.note.endswith(_placeholder_note(line, printed))
        for key, source in start.sources.items()
        if key not in start.book.inputs and key.split("/")[::2] == cell.key.split("/")[::2]
    )


def _placeholder_note(line: Line, printed: str) -> str:
    return f"{line.place}; {printed} is taken to be illustrative"


def _unusable(cell: Cell, search: Search) -> Token | None:
    """A figure in the input's place that is out of range, or illegible but not a blank form's X."""
    if placement := search.layout.placed.get(cell):
        return placement.token
    token = search.layout.illegible.get(cell)
    return token if token and "x" not in token.text.casefold() else None


def new_case(
    start: LoadedCase, name: str, found: list[Outcome], search: Search, account: Account
) -> LoadedCase:
    """The starting case's settings, with the filing's numbers and nothing of the old filing's."""
    inputs = {cell.key: 0.0 for cell in start.book.switches}
    sources = {}
    for outcome in found:
        key = outcome.cell.key
        if outcome.number:
            inputs[key] = outcome.number.value
        elif key in start.inputs:
            inputs[key] = start.inputs[key]
        if key in inputs:
            sources[key] = Source(inputs[key], *_status_and_note(outcome, name, start))
        elif not outcome.cell.may_be_blank:  # or filling it in would count as leaving the filing
            sources[key] = Source(None, Status.STALE, f"not found in {name}")
    filing = start.document.filing.model_dump(exclude_defaults=True)
    filing |= {
        "docket": "",
        "filed": "",
        "remarks": [f"Inputs and printed figures were read from {name}."],
    }
    toml = rewritten(start.toml, {"filing": filing, "findings": None})
    case = replace(
        start,
        toml=toml,
        document=read_document(toml, CASE_FILE),
        inputs=inputs,
        places={},
        sources=sources,
        published=tuple(_figures(name, search, account)),
        reading_warnings=(),
    )
    if blank_inputs(case):
        return case
    return _following_where_equal(_with_switches_as_printed(case, name))


def blank_inputs(case: LoadedCase) -> list[str]:
    """Those that a change of settings has added, and that were not found."""
    inputs = case.book.inputs
    return [key for key, cell in inputs.items() if not (cell.may_be_blank or key in case.inputs)]


def _status_and_note(outcome: Outcome, name: str, start: LoadedCase) -> tuple[Status, str]:
    if not (outcome.line and outcome.number):
        if outcome.cell.key in start.placeholders:
            return Status.STALE, f"{CARRIED_PLACEHOLDER} from {start.name}; not found in {name}"
        return Status.STALE, f"not found in {name}, so carried over from {start.name}"
    place = f"{name}, {outcome.line.place}"
    if outcome.is_placeholder:
        return Status.PLACEHOLDER, f"{name}, {_placeholder_note(outcome.line, outcome.printed)}"
    if outcome.state is State.CONFIRMED:
        return Status.CONFIRMED, place
    if outcome.number.places < usual_places(outcome.cell):  # or the tie-out takes 43% for 43.00%
        place += f', printed as "{outcome.like_printed(outcome.number.value)}"'
    if outcome.is_mended:
        return Status.REPAIRED, f'{place}, which has "{outcome.printed}"{NOT_CONFIRMED}'
    if outcome.is_tying and outcome.evidence and not outcome.evidence.against:
        return Status.PRINTED, f"{place}; ties, within rounding"
    return Status.PRINTED, f"{place}{NOT_CONFIRMED}"


def _figures(name: str, search: Search, account: Account) -> list[Figure]:
    figures = []
    for cell in search.rows:
        number = search.number(cell)
        if number is None or (cell.entry and not cell.follows):
            continue
        token = search.layout.placed[cell].token
        note = f"{name}, {search.layout.lines[token.line].place}"
        note += f', which has "{token.text}"' * search.is_mended(cell)
        figure = replace(figure_of(cell, number), note=note)
        if number.places < usual_places(cell):
            # Without a tolerance, the tie-out would take it to have lost its zeros.
            check = account.checks.get(cell)
            allowed = check.allowed if check and check.ties else figure.half_unit
            figure = replace(figure, tolerance=_rounded_up(allowed))
        figures.append(figure)
    return figures


def _rounded_up(tolerance: float) -> float:
    return float(f"{tolerance * 1.005:.3g}")


def _with_switches_as_printed(case: LoadedCase, name: str) -> LoadedCase:
    """An earlier filing's departure from its method is kept only if this one's figures show it."""

    def misses(trial: LoadedCase) -> float:
        gaps = (
            (trial.values.get(f.key, math.inf) - f.value) / f.half_unit for f in trial.published
        )
        return sum(math.log(max(abs(gap), 1)) for gap in gaps if math.isfinite(gap))

    for switch in case.book.switches:
        case = min(case, replace(case, inputs={**case.inputs, switch.key: 1.0}), key=misses)
    # Without a source, a switch that is off would excuse the figures from tying.
    off = Source(0.0, Status.PRINTED, f"the figures of {name} follow the method here")
    sources = {cell.key: off for cell in case.book.switches if not case.inputs[cell.key]}
    return replace(case, sources={**case.sources, **sources})


def _following_where_equal(case: LoadedCase) -> LoadedCase:
    """An input that is printed with the value of what it follows goes on following it."""
    stale = set(case.stale)
    following = set()
    for key, value in case.inputs.items():
        if (cell := case.book.inputs[key]).node is not None and key not in stale:
            is_equal = math.isclose(float(result_of(cell.node, case.values)), value, rel_tol=1e-12)
            behind = upstream(cell, case.inputs.keys() - {key}) if is_equal else []
            if is_equal and not any(each.key in stale for each in behind):
                following.add(key)
    return replace(
        case,
        inputs={key: value for key, value in case.inputs.items() if key not in following},
        sources={key: source for key, source in case.sources.items() if key not in following},
    )
