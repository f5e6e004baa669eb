"""Plants seeded faults and honest edits in every bundled case, and counts what `verify` finds.

Run `python -m benchmarks.planted_faults`. A fault is found only if its own cell is named. Any
other cell that is named, downstream or not, is a false alarm. Exit status 1 for either.
"""

import argparse
import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks import workbook_edits as edits
from workbook_builder.bundled import bundled_folders
from workbook_builder.cases.loading import load
from workbook_builder.errors import InputError
from workbook_builder.model.book import upstream
from workbook_builder.model.evaluation import evaluate
from workbook_builder.recalc import open_engine
from workbook_builder.reporting import columns
from workbook_builder.review.auditing.verify import verify
from workbook_builder.xlsx.saved.tokens import Area, respelt, tokens

# What each kind of fault makes of a cell's formula (f) and value (v).
FORMULA_FAULTS = {
    "right number typed over": lambda f, v: v,
    "wrong number typed over": lambda f, v: v * 1.01 + 1,
    "text typed over": lambda f, v: "see memo",
    "formula emptied": lambda f, v: None,
    "error in place of formula": lambda f, v: "#N/A",
    "formula changed, same value": lambda f, v: (f + "+0", v),
    "operator changed": lambda f, v: (re.sub(r"(?<=\d)\*", "/", f, count=1), v),
    "rounding changed": lambda f, v: (re.sub(r"^(=ROUND\(.*,)\d\)$", r"\g<1>9)", f), v),
    "reference moved": lambda f, v: (_with_areas(f, lambda a: (a.top + 1, a.bottom + 1)), v),
    "range cut short": lambda f, v: (
        _with_areas(f, lambda a: (min(a.top + 1, a.bottom), a.bottom)),
        v,
    ),
}
STORED_FAULTS = {
    "stale stored value": lambda f, v: (f, v * 1.001 + 0.001),
    "stored error": lambda f, v: (f, "#VALUE!"),
}
INPUT_FAULTS = {
    "words in input": lambda unit, v: "n/a",
    "number as text": lambda unit, v: str(v),
    "truth value in input": lambda unit, v: True,
    "blank input": lambda unit, v: None,
    "input out of range": lambda unit, v: unit.high + 1,
    "error in input": lambda unit, v: "#DIV/0!",
    "reference in input": lambda unit, v: (f"={v}+ZZ1", v),
}


def _with_areas(formula, rows):
    """The formula with other rows in its references, or as it is if they come to the same."""

    def spell(area):
        top, bottom = rows(area)
        return area._replace(top=top, bottom=bottom).text("")

    changed = respelt(formula, "", spell)
    return changed if tokens(changed, "") != tokens(formula, "") else formula


@dataclass
class Trial:
    """One edited workbook. `planted` has each fault's kind, by the place that must be named."""

    path: Path
    planted: dict = field(default_factory=dict)
    changed: set = field(default_factory=set)
    steps: list | None = None  # for LibreOffice


class Planter:
    def __init__(self, name, seed, scratch):
        self.built = edits.Built(load(name))
        self.case, self.addresses = self.built.case, self.built.addresses
        self.random, self.scratch, self.count = Random(f"{name} {seed}"), scratch, 0
        self.inputs = [c for c in self.case.book.inputs.values() if not c.entry.optional]
        self.tables = [sheet for sheet in self.built.sheets if sheet.blocks]

    def as_saved(self, each):
        """Faults made in the file itself, with nothing recalculated."""
        return self._trial(self._faults(each, FORMULA_FAULTS | STORED_FAULTS))

    def through_openpyxl(self, each):
        trial = self._trial(self._faults(each, FORMULA_FAULTS), changes=3)
        edits.through_openpyxl(trial.path, self._annotate)
        return trial

    def _annotate(self, workbook):
        sheet = workbook[self.random.choice(self.tables).table.name]
        workbook.copy_worksheet(sheet)
        workbook.create_sheet("Reviewer's 100% notes", 0)["A1"] = f"=XIRR('{sheet.title}'!D:D,1)"
        sheet["AZ3"], sheet["AZ4"], sheet["AZ5"] = "checked", 42, "=1/0"

    def through_libreoffice(self, each):
        """With rows and columns inserted, formulas adjusted, and a sheet copied and renamed."""
        moves = [self._harmless_insertion(sheet) for sheet in self.tables]
        old, new = self.random.choice(self.tables).table.name, "Pat's table"

        def now(address):
            _, axis, at = next(move for move in moves if move[0] == address.sheet)
            address = address._replace(
                row=address.row + (axis == "Rows" and address.row >= at),
                column=address.column + (axis == "Columns" and address.column >= at),
            )
            return str(address._replace(sheet="Pat''s table") if address.sheet == old else address)

        trial = self._trial(self._faults(each, FORMULA_FAULTS), changes=3, now=now)
        trial.steps = [edits.insert(*move) for move in moves]
        trial.steps += [edits.copy_sheet(old, "Copy"), edits.rename(old, new)]
        return trial

    def failed_check(self):
        rules = [rule.cell for rule in self.case.book.checks.requirements]
        behind = [cell for rule in rules for cell in upstream(rule) if cell.entry]
        for cell in self.random.sample(behind, min(len(behind), 30)):
            value = self.random.choice([cell.unit.low, cell.unit.high])
            values = evaluate(self.case.book, {**self.case.inputs, cell.key: value})
            if broken := [rule for rule in rules if values[rule.key] == 0]:
                path = edits.through_openpyxl(self.built.write(self._path(), {cell: value}))
                planted = {str(self.addresses[rule]): "check fails" for rule in broken}
                yield Trial(path, planted, {cell.key})
                return

    def deletions(self):
        sheet = self.random.choice([s for s in self.tables if s.table.name != "About"])
        name, placed = sheet.table.name, self.random.choice(sheet.blocks)
        address = self.addresses[self.random.choice(list(sheet.table.cells.values()))]
        for kind, step in (
            ("row deleted", edits.delete(name, "Rows", placed.end - 1)),
            ("column deleted", edits.delete(name, "Columns", address.column)),
            ("sheet deleted", edits.delete_sheet(name)),
        ):
            yield Trial(self.built.write(self._path()), {f"'{name}'": kind}, steps=[step])

    def foreign_number(self):
        ranges = [
            area
            for cell, formula in self.built.formulas.items()
            if formula.startswith("=SUM(")
            for area in tokens(formula, cell.table.name)
            if isinstance(area, Area) and area.first != area.last
        ]
        for area in self.random.sample(ranges, len(ranges)):
            move = (area.sheet, "Rows", area.bottom)
            if area.top == area.bottom:
                move = (area.sheet, "Columns", area.right)
            if not self._unevens(*move):
                steps = [edits.insert(*move), edits.type_in(area.sheet, *area.last[1:], "7")]
                planted = {str(area.last): "foreign number in a range"}
                yield Trial(self.built.write(self._path()), planted, steps=steps)
                return

    def _harmless_insertion(self, sheet):
        while True:
            axis, room = self.random.choice(
                [("Rows", sheet.end), ("Columns", sheet.key_column + 1)]
            )
            move = (sheet.table.name, axis, self.random.randrange(room))
            if not self._unevens(*move):
                return move

    def _unevens(self, sheet, axis, at):
        """Whether the insertion stretches only some of a SUMPRODUCT's ranges, which breaks it."""
        for cell, formula in self.built.formulas.items():
            for arguments in re.findall(r"SUMPRODUCT\(((?:'[^']*'|[^)])*)\)", formula):
                areas = [a for a in tokens(arguments, cell.table.name) if isinstance(a, Area)]
                spans = [(a.top, a.bottom) if axis == "Rows" else (a.left, a.right) for a in areas]
                cuts = {
                    at - low if area.sheet == sheet and low < at <= high else 0
                    for area, (low, high) in zip(areas, spans, strict=True)
                }
                if len(cuts) > 1:
                    return True
        return False

    def _faults(self, each, kinds):
        """Each fault's cell, with its kind and what is put there."""
        faults, used, values = {}, set(), self.case.values
        for kind, make in INPUT_FAULTS.items():
            free = [cell for cell in self.inputs if cell not in faults]
            for cell in self.random.sample(free, min(each, len(free) // 3)):
                faults[cell] = (kind, make(cell.unit, values[cell.key]))
        for kind, make in kinds.items():
            wanted = len(faults) + each
            for cell in self.random.sample(list(self.built.formulas), len(self.built.formulas)):
                if len(faults) == wanted:
                    break
                sound = (self.built.formulas[cell], values[cell.key])
                # A stored value cannot be judged while a cell that it uses shows no number.
                beside = cell.precedents if kind in STORED_FAULTS else []
                free = cell not in used and faults.keys().isdisjoint([cell, *beside])
                if free and make(*sound) != sound:
                    faults[cell] = (kind, make(*sound))
                    used.update(beside)
        return faults

    def _trial(self, faults, changes=0, now=str):
        changed = self.changes(changes, faults)
        path = self.built.write(self._path(), changed | {c: f[1] for c, f in faults.items()})
        planted = {now(self.addresses[cell]): kind for cell, (kind, _) in faults.items()}
        return Trial(path, planted, {cell.key for cell in changed})

    def changes(self, number, faults=()):
        """New values for some inputs, which a build would accept."""
        changed = {}
        for cell in self.random.sample(self.inputs, min(len(self.inputs), 5 * number)):
            value = self.case.inputs[cell.key] * self.random.uniform(0.9, 0.99)
            if value and cell not in faults and len(changed) < number:
                try:
                    self.case.changed({c.key: v for c, v in (changed | {cell: value}).items()})
                except InputError:
                    continue
                changed[cell] = value
        return changed

    def _path(self):
        self.count += 1
        return self.scratch / f"{self.case.name}-{self.count}.xlsx"


@dataclass
class Tally:
    planted: Counter = field(default_factory=Counter)
    found: Counter = field(default_factory=Counter)
    missed: list = field(default_factory=list)
    false_alarms: list = field(default_factory=list)
    honest: int = 0

    def add(self, trial, report):
        named = {fault["cell"]: fault for fault in report.data["faults"]}
        self.honest += not trial.planted
        for place, kind in trial.planted.items():
            self.planted[kind] += 1
            if named.pop(place, None):
                self.found[kind] += 1
            else:
                self.missed.append(f"{trial.path.name}: {kind} at {place}")
        self.false_alarms += [f"{trial.path.name}: {fault}" for fault in named.values()]
        listed = {change["key"] for change in report.data["changed_inputs"]}
        self.missed += [f"{trial.path.name}: change of {key}" for key in trial.changed - listed]
        self.false_alarms += [f"{trial.path.name}: change of {k}" for k in listed - trial.changed]


def every_trial(planter):
    for route in (planter.as_saved, planter.through_openpyxl, planter.through_libreoffice):
        yield route(each=0)
        yield route(each=2)
    yield from planter.failed_check()
    yield from planter.deletions()
    yield from planter.foreign_number()


def measure(trials, scratch, engine):
    if jobs := {trial.path: trial.steps for trial in trials if trial.steps is not None}:
        edits.through_libreoffice(jobs, scratch)
    tally = Tally()
    for trial in trials:
        tally.add(trial, verify(trial.path, engine))
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(bundled_folders()))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--engine", default="fast")
    args = parser.parse_args()
    with TemporaryDirectory() as folder, open_engine(args.engine) as engine:
        scratch = Path(folder).resolve()
        trials = [t for name in args.cases for t in every_trial(Planter(name, args.seed, scratch))]
        tally = measure(trials, scratch, engine)
    rows = [[kind, str(number), str(tally.found[kind])] for kind, number in tally.planted.items()]
    print(*columns([["Fault", "Planted", "Found"], *rows], right=(1, 2), indent=0), sep="\n")
    for heading, lines in (("MISSED", tally.missed), ("FALSE ALARM", tally.false_alarms)):
        print(*(f"{heading} {line}\n" for line in lines), sep="", end="")
    print(
        f"\n{len(args.cases)} cases, {len(trials)} workbooks ({tally.honest} with honest edits "
        f"only): {tally.planted.total()} planted, {tally.found.total()} found, "
        f"{len(tally.missed)} missed, {len(tally.false_alarms)} false alarms"
    )
    return 1 if tally.missed or tally.false_alarms else 0


if __name__ == "__main__":
    sys.exit(main())
