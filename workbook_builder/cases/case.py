"""A loaded case: a method's tables together with one set of inputs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from workbook_builder.cases.document import Document
from workbook_builder.cases.findings import corrected_inputs, inputs_behind
from workbook_builder.cases.plugins import blaming_package
from workbook_builder.cases.published import Figure
from workbook_builder.cases.sources import NOT_CONFIRMED, Source, Status
from workbook_builder.cases.values import (
    Change,
    doubt_about,
    read_value,
    write_value,
)
from workbook_builder.common.errors import (
    DeclarationError,
    InputError,
    Problem,
    collecting,
    did_you_mean,
)
from workbook_builder.migrations.corrections import Correction
from workbook_builder.model.book import Book, upstream, used_by, with_precedents
from workbook_builder.model.definition import Method
from workbook_builder.model.evaluation import evaluate, no_value, result_of
from workbook_builder.model.nodes import Cell
from workbook_builder.model.notes import note
from workbook_builder.model.settings import Settings

if TYPE_CHECKING:
    from workbook_builder.cases.market import Hourly

_MOST_PLACES_NAMED = 3
_MOST_FIGURES_NAMED = 4


def _finite_or_nan(value: Any) -> float:
    """Infinity, as from pandas dividing by zero, is within any relative tolerance of anything."""
    try:
        return float(value) if math.isfinite(float(value)) else math.nan
    except (TypeError, ValueError, OverflowError):
        return math.nan


@dataclass(frozen=True, eq=False, repr=False)
class LoadedCase:
    """`inputs` lacks those that are blank or following. `places` says where each was read."""

    name: str
    toml: str
    document: Document
    method: Method
    settings: Settings
    book: Book
    inputs: Mapping[str, float]
    places: Mapping[str, str] = field(default_factory=dict)
    sources: Mapping[str, Source] = field(default_factory=dict)
    published: tuple[Figure, ...] = ()
    reading_warnings: tuple[str, ...] = ()
    hours: Mapping[str, "Hourly"] = field(default_factory=dict)
    corrections: tuple[Correction, ...] = ()  # those made since it was saved, and not taken
    faulty_values: Mapping[str, float] | None = None  # as a workbook with faults calculates them

    @cached_property
    def values(self) -> dict[str, float]:
        """Every input and formula, by key. NaN stands for a cell that would show an error."""
        return evaluate(self.book, self.inputs)

    @cached_property
    def formulas(self) -> list[Cell]:
        """The cells that are calculated, in order: formulas, and inputs that follow another."""
        return self.book.formulas(self.inputs)

    def is_following(self, cell: Cell) -> bool:
        return cell.follows and cell.key not in self.inputs

    def precedents(self, cell: Cell) -> list[Cell]:
        return used_by(cell, self.inputs)

    def origin(self, cell: Cell) -> Cell:
        """As `cell.origin`, and on through any input that is following another cell."""
        cell = cell.origin
        while self.is_following(cell) and isinstance(cell.node, Cell):
            cell = cell.node.origin
        return cell

    def reference_values(self) -> Mapping[str, float]:
        return self._reference_values

    def keep_reference_values(self, given: Mapping[str, float]) -> None:
        """What its reference gave in another process, so that it need not be calculated again."""
        vars(self)["_reference_values"] = {key: _finite_or_nan(one) for key, one in given.items()}

    @cached_property
    def _reference_values(self) -> Mapping[str, float]:
        with blaming_package(self.method):
            given = self.method.reference(dict(self.inputs), self.settings.model_dump())
            if given is None:
                raise DeclarationError("The reference returned None. Return its values by key")
            return {key: _finite_or_nan(value) for key, value in dict(given).items()}

    def rate_shown(self, rate: Cell) -> float | None:
        """A final rate as a workbook with faults has it, in its own table or on the Summary."""
        value = self.values.get(rate.key)
        if self.faulty_values is None or value is None:
            return value
        cells = [*(cell for cell in self.book.summary.cells.values() if cell.origin is rate), rate]
        shown = (self.faulty_values.get(cell.key, value) for cell in cells)
        other = next((one for one in shown if not math.isclose(one, value, rel_tol=1e-9)), value)
        return other if math.isfinite(other) else None

    def cell(self, key: str, where: str = "") -> Cell:
        """The cell with this key, in any letter case."""
        cells = self.book.cells
        if cell := cells.get(key) or cells.get(self._keys_by_case.get(key.strip().casefold(), "")):
            return cell
        table = key.split("/")[0].casefold() + "/"
        near = [k for k in cells if k.casefold().startswith(table)] or list(cells)
        within = [k for k in near if k.casefold().startswith(key.casefold() + "/")]
        hint = (
            f"That row has {', '.join(within[:8])}. " if within else did_you_mean(key, near[:5000])
        )
        remedy = f"{hint}Keys are table/row/column, as in the workbook's Key column."
        raise InputError(Problem(where or self.name, f"there is no cell {key!r}", remedy))

    @cached_property
    def _keys_by_case(self) -> dict[str, str]:
        return {key.casefold(): key for key in self.book.cells}

    def input_cell(self, key: str, where: str) -> Cell:
        cell = self.cell(key, where)
        if not cell.entry:
            behind = [c.key for c in upstream(cell) if c.entry][:_MOST_PLACES_NAMED]
            what = f"{cell.key} is calculated ({note(cell)}), not an input"
            raise InputError(Problem(where, what, f"Change an input, such as {', '.join(behind)}."))
        return cell

    def changed(self, changes: Mapping[str, Change], where: str = "--set") -> Self:
        """A copy with other inputs. Text is read as in a table; None makes an input blank."""
        inputs, places = dict(self.inputs), dict(self.places)
        problems: list[Problem] = []
        for key, change in changes.items():
            place = f"{where} {key}"
            with collecting(problems, place):
                cell = self.input_cell(key, place)
                value = read_value(change, cell)
                places[cell.key] = place
                inputs.pop(cell.key, None)
                inputs.update({} if value is None else {cell.key: value})
        if problems:
            raise InputError(*problems)
        return replace(self, inputs=inputs, places=places).require_sound()

    def corrected(self) -> Self:
        """A copy with every as-filed switch off, and every finding's corrected inputs.

        A finding is passed over, with a warning, once the user has changed one of those inputs.
        """
        changes: dict[str, Change] = {cell.key: 0 for cell in self.book.switches}
        warnings, departures = list(self.reading_warnings), set(self.departures)
        for finding in self.document.findings:
            wanted = {c.key: value for c, value in corrected_inputs(finding, self.book).items()}
            if len(wanted) < len(finding.corrected) or any(
                key in departures and self.inputs.get(key) != wanted[key] for key in wanted
            ):
                warnings.append(
                    f"The finding {finding.title!r} is not applied, because an input that it "
                    "corrects has been changed."
                )
            else:
                changes |= wanted
        return replace(self, reading_warnings=tuple(warnings)).changed(changes, "--corrected")

    def require_sound(self) -> Self:
        """Refuse inputs that are each valid but do not make sense together."""
        problems = [
            self._problem(rule.cell, f"this must hold: {rule.cell.line.label}", rule.advice)
            for rule in self.book.checks.requirements
            if self.values[rule.cell.key] == 0
        ]
        broken = next((c for c in self.formulas if not math.isfinite(self.values[c.key])), None)
        if broken and not problems:
            what = f"{broken.label} ({note(broken)}) {no_value(broken)}"
            problems.append(self._problem(broken, what, "Check the inputs behind it."))
        if problems:
            raise InputError(*problems)
        return self

    def _problem(self, cell: Cell, what: str, remedy: str) -> Problem:
        figures = [
            f"{used.label} is {used.unit.text(self.values[used.key])}"
            for used in cell.precedents
            if math.isfinite(self.values.get(used.key, math.nan))
        ]
        found = f". Here {'; '.join(figures)}" if 0 < len(figures) <= _MOST_FIGURES_NAMED else ""
        return Problem(self._places_behind(cell), what + found, remedy)

    def _places_behind(self, cell: Cell) -> str:
        """The inputs' own places while they are few; otherwise their files, nearest first."""
        places = [self.places.get(c.key, c.key) for c in upstream(cell, self.inputs) if c.entry]
        if len(places) > _MOST_PLACES_NAMED:
            places = list(dict.fromkeys(place.partition(", row ")[0] for place in places))
        # What was given on the command line is the likeliest cause, so it goes first.
        places.sort(key=lambda place: not place.startswith("--"))
        more = len(places) - _MOST_PLACES_NAMED
        return "; ".join(places[:_MOST_PLACES_NAMED]) + (f" and {more} more" if more > 0 else "")

    def source(self, key: str) -> Source | None:
        """The input's entry in sources.csv, while it still has that value."""
        source = self.sources.get(key)
        return source if source and source.value == self.inputs.get(key) else None

    def _is_reread(self, key: str) -> bool:
        """A doubtful reading that is put right in the folder is still the filing's value."""
        return self.sources[key].may_be_misread and ".csv, row " in self.places.get(key, "")

    def provenance(self, cell: Cell) -> str:
        """What a reader should know about this input's value, if anything."""
        source = self.sources.get(cell.key)
        if source is None:
            return "Entered" if cell.follows and cell.key in self.inputs else ""
        if source.value != self.inputs.get(cell.key):
            filed = write_value(source.value, cell.unit) or "blank"
            if self._is_reread(cell.key):
                return f"Corrected from {filed}, read in {source.note.removesuffix(NOT_CONFIRMED)}"
            return f"Changed from the filing's {filed}" if source.is_filed else ""
        if source.status is Status.PRINTED:
            return source.note
        word = "STALE" if source.status is Status.STALE else source.status.capitalize()
        return f"{word}: {source.note}" if source.note else word

    @property
    def stale(self) -> list[str]:
        """Inputs carried over from last year, and neither changed nor confirmed since."""
        return [key for key, source in self._standing_sources if source.status is Status.STALE]

    @property
    def placeholders(self) -> list[str]:
        """Inputs that the filing gives only for illustration, until the real figure is known."""
        return [key for key, source in self._standing_sources if source.is_placeholder]

    @cached_property
    def _standing_sources(self) -> list[tuple[str, Source]]:
        return [(key, source) for key in self.book.inputs if (source := self.source(key))]

    @property
    def not_final(self) -> list[str]:
        """A sentence for each placeholder, which stays true if the workbook is edited."""
        return [
            "The rates are not final until the illustrative "
            f"{write_value(self.inputs[key], cell.unit)} {cell.unit.name} is replaced in "
            f"{cell.label}."
            for key in self.placeholders
            if key in self.inputs and (cell := self.book.inputs[key])
        ]

    @property
    def departures(self) -> list[str]:
        """The inputs that are not as filed. Where there are any, printed figures need not tie."""
        return list(self._departures)

    @cached_property
    def _departures(self) -> list[str]:
        filed = [key for key, source in self.sources.items() if source.is_filed]
        changed = [key for key in filed if key not in self.book.inputs or not self.source(key)]
        changed = [key for key in changed if not self._is_reread(key)]
        switches = self.book.switches
        # A few recovered inputs alone do not make sources.csv a list of all that was filed.
        lists_all = any(self.sources[key].status is not Status.RECOVERED for key in filed)
        added = [
            key
            for key, cell in self.book.inputs.items()
            if lists_all and key in self.inputs and key not in self.sources
            if not cell.is_optional and cell not in switches
            if not (cell.node and result_of(cell.node, self.values) == self.inputs[key])
        ]
        if added:  # one that reaches no rate or printed figure, such as a typical bill's, is aside
            printed = filter(None, (self.book.cells.get(figure.key) for figure in self.published))
            used = {cell.key for cell in with_precedents(self.book, [*self.book.results, *printed])}
            added = [key for key in added if key in used]
        added += [key for key, source in self.sources.items() if source.status is Status.DERIVED]
        off = [cell.key for cell in switches if self.inputs[cell.key] == 0]
        return changed + added + [key for key in off if key not in filed]

    @property
    def correction_warnings(self) -> list[str]:
        return [
            f"{self.name} still uses a calculation of release {self.document.written_by} that "
            f"release {kept.release} corrected. {kept.summary} {kept.remedy} in case.toml. If you "
            "have only the workbook, `import` it first."
            for kept in self.corrections
        ]

    @property
    def warnings(self) -> list[str]:
        doubts = [
            f"{self.places.get(key, key)}: {doubt}"
            for key, value in self.inputs.items()
            if (doubt := doubt_about(value, self.book.inputs[key].unit))
        ]
        cautions = [
            f'Checks: "{rule.cell.line.label}" does not hold. {rule.advice}'
            for rule in self.book.checks.cautions
            if self.values[rule.cell.key] == 0
        ]
        of_method = [*self.correction_warnings, *self.book.unit_mismatches]
        reviews = [*self._outdated_switches(), *self._stale_settings()]
        return [*of_method, *self.reading_warnings, *doubts, *cautions, *reviews]

    def _outdated_switches(self) -> Iterator[str]:
        on = [cell for cell in self.book.switches if self.inputs[cell.key] == 1]
        departures = set(self.departures) if on else set()
        findings = {finding.switch: finding for finding in self.document.findings}
        for switch in on if departures else ():
            behind = inputs_behind(switch, self.book, findings.get(switch.key))
            if changed := [cell for cell in behind if cell.key in departures]:
                yield (
                    f'The switch "{switch.line.label}" still follows the filing, although inputs '
                    f"behind it have changed, such as {changed[0].label}. Unless you mean to "
                    "repeat the filing, set it to corrected on Findings, or give --corrected."
                )

    def _stale_settings(self) -> Iterator[str]:
        if names := self.document.stale_settings:
            yield (
                f"These settings were carried over from an earlier year: {', '.join(names)}. "
                "Check each in case.toml, and take it off the list stale_settings there."
            )
