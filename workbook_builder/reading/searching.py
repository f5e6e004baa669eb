"""Finds the figures that the layout did not give: by the words around them, and by value."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise

from workbook_builder.files.numbers import Number
from workbook_builder.model.book import with_precedents
from workbook_builder.model.nodes import Cell
from workbook_builder.model.tables import Block
from workbook_builder.reading.columns import look
from workbook_builder.reading.continuing import read_continued_columns
from workbook_builder.reading.estimates import Account, Check, checks_by_source, half_unit
from workbook_builder.reading.expected import Found, Placement, Row, usual_places
from workbook_builder.reading.layout import Layout
from workbook_builder.reading.tokens import Token, may_be_thousands, reading
from workbook_builder.reading.wording import by_words, in_sentences, is_allowed

_IN_FULL = 12
_MOST_MISPRINTS, _FEWEST_JUDGED = 40, 4


class Search:
    """`prints` has, for each calculated or entered number, the cells that show it."""

    def __init__(self, layout: Layout) -> None:
        self.layout, book = layout, layout.book
        self.rows: dict[Cell, Row] = {
            cell: row
            for rows in layout.rows.values()
            for row in rows
            for cell in row.cells.values()
        }
        self.prints: dict[Cell, list[Cell]] = defaultdict(list)
        for cell in self.rows:
            self.prints[cell.origin].append(cell)
        given = [cell for cell in book.inputs.values() if not cell.follows]
        self.order = [*given, *(cell for cell in book.formulas(()) if cell.origin is cell)]
        self._uses = {cell: {used.origin for used in cell.precedents} for cell in self.order}
        self._misprints: frozenset[Cell] = frozenset()
        placed = layout.placed.items()
        self._labelled = {own.token: cell for cell, own in placed if own.found is Found.LABEL}

    def run(self) -> None:
        read_continued_columns(self.layout)
        self._drop_false_tables()
        self._keep_true_points()
        self._drop_stray_digits()
        self._mend_order()
        doubtful = self._set_aside_misfits()
        by_words(self.layout, [c for c in self.rows if c.origin.entry and self._is_wanted(c)])
        self._by_value()
        by_words(self.layout, [c for c in self.rows if self._is_wanted(c)], least=0.85)
        self._inputs_by_trial()
        in_sentences(self.layout, [c for c in self.rows if c.entry and self._is_wanted(c)])
        self._drop_stray_digits()
        doubtful |= self._set_aside_misfits()
        self._by_value()
        for cell, placement in doubtful.items():
            if cell not in self.layout.placed and placement.token not in self.layout.used:
                self.layout.place(cell, placement)
        self._drop_disputed_guesses()
        self._find_misprints()

    def exchanged(self) -> dict[Cell, Cell]:
        """Each cell that has taken another's figure and given it its own, because both then tie."""
        taken = {cell: self._labelled.get(own.token) for cell, own in self.layout.placed.items()}
        return {
            cell: other
            for cell, other in taken.items()
            if other and taken.get(other) is cell and self.number(cell) != self.number(other)
        }

    def _drop_false_tables(self) -> None:
        """A table whose title was not found, and whose figures do not add up, is some other."""
        checks = self.account().checks
        for table in self.layout.rows:
            ties = [check.ties for cell, check in checks.items() if cell.table is table]
            is_nonsense = len(ties) >= _FEWEST_JUDGED and sum(ties) * 4 < len(ties)
            if is_nonsense and not self.layout.is_recognised(table):
                self.layout.forget(table)

    def _keep_true_points(self) -> None:
        """A scan prints 647,996 as 647.996, but the point stays if more figures tie with it."""
        placed = self.layout.placed
        cells = [c for c, own in placed.items() if c.entry and may_be_thousands(own.token, c.unit)]
        account = self.account() if cells else Account()
        for cell in cells:
            trial = self.with_input(account, cell, placed[cell].token.number)
            if len(trial.failing) < len(account.failing):
                account, placed[cell].token.has_true_point = trial, True

    def _drop_stray_digits(self) -> None:
        """Specks and line numbers that were taken for calculated figures."""
        account = self.account()
        after = checks_by_source(account)
        for cell, placement in list(self.layout.placed.items()):
            token, own = placement.token, after[cell.origin]
            is_alone = self.layout.lines[token.line].text == token.text and token.text.isdigit()
            if cell.entry and is_alone and token.digits < 3 and usual_places(cell) > 1:
                self.layout.remove(cell)  # a page's number
            if cell.origin.entry or token.digits > 2:
                continue
            is_unchecked = cell not in account.checks
            is_disputed = is_unchecked and len(own) > 1 and not any(check.ties for check in own)
            # A lone digit would tie with anything near it, and a dash may be a ruled line.
            is_bare = token.text.isdigit() and token.digits == 1 and usual_places(cell) > 1
            is_bare |= token.is_dash and is_unchecked and not placement.is_by_layout
            if is_disputed or (is_bare and not (placement.is_certain or self._is_numbered(cell))):
                self.layout.remove(cell)

    def _is_numbered(self, cell: Cell) -> bool:
        """Whether it stands in its turn on a line with its row's label and number."""
        own = self.layout.placed[cell]
        numbers = self.layout.lines[own.token.line].numbers
        return own.found is Found.LABEL and self.rows[cell].number in numbers

    def _find_misprints(self) -> None:
        """Figures that do not tie, where those after them agree better with the calculation."""
        account = self.account()
        for origin in [c.origin for c in account.failing if not c.origin.entry][:_MOST_MISPRINTS]:
            trial = account.copy()
            trial.misprints = self._misprints | {origin}
            trial.forget(self.prints[origin])
            trial.calculate(origin)
            if len(self._from(origin, trial, account).failing) < len(account.failing):
                account, self._misprints = trial, frozenset(trial.misprints)

    def _drop_disputed_guesses(self) -> None:
        """Figures of uncertain place that nothing before them checks, unless later ones agree."""
        account = self.account()
        after = checks_by_source(account)
        for cell, placement in list(self.layout.placed.items()):
            if not (placement.is_by_layout or cell.origin.entry or cell in account.checks):
                own = after[cell.origin]
                if not (own and all(check.ties for check in own)):
                    self.layout.remove(cell)

    def _is_wanted(self, cell: Cell) -> bool:
        return cell not in self.layout.placed and not self._is_read(cell.origin)

    def number(self, cell: Cell) -> Number | None:
        placement = self.layout.placed.get(cell)
        return reading(placement.token, cell.unit)[0] if placement else None

    def is_mended(self, cell: Cell) -> bool:
        return reading(self.layout.placed[cell].token, cell.unit)[1]

    def source(self, cell: Cell) -> Cell | None:
        """Where an input is read: in its own cell, or else in the most usual of its repeats."""
        numbers = {each: number for each in self.prints[cell] if (number := self.number(each))}
        numbers = {each: n for each, n in numbers.items() if cell.unit.allows(n.value)}
        if cell in numbers and self.layout.placed[cell].is_by_layout:
            return cell
        values = [number.value for number in numbers.values()]
        return max(numbers, key=lambda each: values.count(numbers[each].value), default=None)

    def value_read(self, cell: Cell) -> Number | None:
        source = self.source(cell)
        return self.number(source) if source else None

    def account(self, unrounded: bool = False) -> Account:
        account = Account(unrounded=unrounded, misprints=self._misprints)
        self._calculate([account])
        return account

    def from_inputs_alone(self, inputs: Mapping[str, float], figures: list[Cell]) -> Account:
        """As far as `figures`, with no print believed, and `inputs` for those not read."""
        account, needed = Account(), set(with_precedents(self.layout.book, figures))
        for cell in (cell for cell in self.order if cell in needed):
            given = Number(inputs[cell.key], _IN_FULL, "") if cell.key in inputs else None
            account.enter(cell, given and (self.value_read(cell) or given))
        return account

    def with_input(self, account: Account, cell: Cell, number: Number | None) -> Account:
        """The account as it would be with this value. Only what changes is calculated again."""
        trial = account.copy()
        trial.enter(cell, number)
        return self._from(cell, trial, account)

    def _from(self, cell: Cell, trial: Account, account: Account) -> Account:
        """Carries a change in `cell` through `trial`, which is otherwise a copy of `account`."""
        changed = {cell}
        trial.compare(cell, self._figures(cell))
        for origin in self._downstream(cell, changed):
            trial.forget(self.prints[origin])
            trial.calculate(origin)
            trial.compare(origin, self._figures(origin))
            if trial.estimates[origin] != account.estimates[origin]:
                changed.add(origin)
        return trial

    def cone(self, cell: Cell) -> list[Cell]:
        """The formulas from an input as far as the first printed figures."""
        reached, cone = {cell}, []
        for origin in self._downstream(cell, reached):
            cone.append(origin)
            if not any(each in self.layout.placed for each in self.prints[origin]):
                reached.add(origin)
        return cone

    def _downstream(self, cell: Cell, reached: set[Cell]) -> Iterator[Cell]:
        """In order, the formulas that use any of `reached`, to which the caller adds."""
        for origin in self.order[self.order.index(cell) + 1 :]:
            if not reached.isdisjoint(self._uses[origin]) and not self._is_read(origin):
                yield origin

    def _is_read(self, origin: Cell) -> bool:
        return bool(origin.entry and self.source(origin))

    def _figures(self, origin: Cell) -> dict[Cell, Number]:
        """Every print of a cell, but the one from which an input is read."""
        source = self.source(origin) if origin.entry else None
        numbers = ((cell, self.number(cell)) for cell in self.prints[origin] if cell is not source)
        return {cell: number for cell, number in numbers if number}

    def _calculate(
        self, accounts: list[Account], visit: Callable[[Cell], None] | None = None
    ) -> None:
        for origin in self.order:
            for account in accounts:
                if origin.entry:
                    account.enter(origin, self.value_read(origin))
                else:
                    account.calculate(origin)
            if visit:
                source = self.source(origin) if origin.entry else None
                for cell in (cell for cell in self.prints[origin] if cell is not source):
                    visit(cell)
            figures = self._figures(origin)
            for account in accounts:
                account.compare(origin, figures)

    def _set_aside_misfits(self) -> dict[Cell, Placement]:
        """Take out figures that do not tie, unless their place is known.

        Those that are given back still look right, and return if nothing better is found.
        """
        accounts, placed = [Account(), Account(trusting=False)], self.layout.placed
        self._calculate(accounts)
        doubtful, balance = {}, Counter[Block]()
        for cell, check in accounts[0].checks.items():
            balance[self.rows[cell].block] += 1 if check.ties else -1
        for whole in self.layout.groups:
            group = [
                cell for cell in whole if cell in placed and placed[cell].found is not Found.VALUE
            ]
            checks = {c: [a.checks[c] for a in accounts if c in a.checks] for c in group}
            ties = {c: any(check.ties for check in each) for c, each in checks.items() if each}
            is_merged = len({self.rows[cell] for cell in group}) > 1
            fits = sum(ties.values()) * 2 >= len(ties)
            for cell in group:
                placement = placed[cell]
                if cell.entry:
                    if is_merged and not fits and placement.found is not Found.LABEL:
                        self.layout.remove(cell)
                elif balance[self.rows[cell].block] > 0 and self.layout.is_in_order(
                    self.rows[cell], placement
                ):
                    continue  # or figures that the filing has in the wrong places would be moved
                elif not ties.get(cell, fits or not is_merged) and not placement.is_certain:
                    self.layout.remove(cell)
                    is_alike = look(cell, placement.token) == 1 and placement.is_by_layout
                    if placement.found is Found.ORDER and checks[cell]:
                        is_alike &= any(abs(c.miss) < abs(c.estimate.value) for c in checks[cell])
                    if is_alike and (fits or not is_merged):
                        doubtful[cell] = placement
        return doubtful

    def _mend_order(self) -> None:
        """Where a table has lost its cells, a row's figures may have changed places."""
        placed, faults = self.layout.placed, None
        for group in self.layout.groups:
            cells = [cell for cell in group if cell.entry and cell in placed]
            if len({placed[cell].token.span for cell in cells}) != 1:
                continue
            for first, second in pairwise(cells):
                if self.rows[first] is not self.rows[second] or placed[first].is_certain:
                    continue
                before = {cell: placed[cell] for cell in (first, second)}
                account = self.account() if faults is None else faults
                faults = account
                if not all(self._is_disputed(account, cell) for cell in before):
                    continue
                placed[first] = Placement(before[second].token, Found.VALUE)
                placed[second] = Placement(before[first].token, Found.VALUE)
                if any(self._is_disputed(self.account(), cell) for cell in before):
                    placed.update(before)

    @staticmethod
    def _is_disputed(account: Account, cell: Cell) -> bool:
        return any(not c.ties and c.estimate.slopes.get(cell) for c in account.checks.values())

    def _by_value(self) -> None:
        accounts = [Account(), Account(trusting=False)]

        def checks(cell: Cell, token: Token) -> list[Check]:
            number = reading(token, cell.unit)[0]
            return [c for a in accounts if number and (c := a.compared(cell, number))]

        def visit(cell: Cell) -> None:
            row, placement = self.rows[cell], self.layout.placed.get(cell)
            if cell.entry or row.block.is_workings:
                return
            if placement:
                own = checks(cell, placement.token)
                if not own or any(check.ties for check in own):
                    return
                whole = self.layout.rejoined(placement.token.line, placement.token)
                for token in (token for token in whole if placement.token in token.parts):
                    if any(check.ties for check in checks(cell, token)):
                        self.layout.remove(cell)
                        self.layout.place(cell, Placement(token, Found.VALUE))
                        return
                if placement.is_by_layout:
                    return
                self.layout.remove(cell)
            estimates = [e for a in accounts if (e := a.estimates[cell.origin])]
            best: tuple[tuple[float, ...], Token] | None = None
            broken = self.layout.rejoined(at) if (at := self.layout.matched.get(row)) else ()
            for token in (*self.layout.spare(row.block.table), *broken) if estimates else ():
                number = reading(token, cell.unit)[0]
                if number is None or not any(_is_near(number, e.value) for e in estimates):
                    continue
                tying = [check for check in checks(cell, token) if check.ties]
                if tying and (rank := self._rank(cell, token, number, tying)):
                    best = min(best or (rank, token), (rank, token), key=lambda each: each[0])
            if best:
                self.layout.place(cell, Placement(best[1], Found.VALUE))

        self._calculate(accounts, visit=visit)

    def _rank(
        self, cell: Cell, token: Token, number: Number, tying: list[Check]
    ) -> tuple[float, ...] | None:
        """Lower is likelier. None where the likeness could well be chance."""
        row, placed = self.rows[cell], self.layout.placed
        mates = [placed[c].token.line for c in row.cells.values() if c in placed]
        mates += [self.layout.matched[row]] if row in self.layout.matched else []
        distance = min((abs(token.line - at) for at in mates), default=3)
        is_labelled = set(row.label.split()) <= set(self.layout.lines[token.line].words)
        if token.digits < 3 and distance and not is_labelled:
            return None
        if token.digits < 2 and look(cell, token) < 1 and not token.is_dash:
            return None
        miss = min(abs(check.miss) for check in tying) / half_unit(number)
        return (bool(distance) and not is_labelled, max(miss, 1), -look(cell, token), distance)

    def _inputs_by_trial(self) -> bool:
        """Inputs for which one spare figure of their table makes the next printed figures tie."""
        account, found = self.account(), False
        for cell in self.order:
            if not cell.entry or cell not in self.rows or cell.may_be_blank or self.source(cell):
                continue
            cone = self.cone(cell)
            tokens = self.layout.spare(self.rows[cell].block.table, loose=True)
            tried = {t.number: t for t in tokens if look(cell, t) == 1 and is_allowed(cell, t)}
            fits = [t for t in tried.values() if self._fits(account, cell, t, cone)]
            if len(fits) == 1:
                self.layout.place(cell, Placement(fits[0], Found.VALUE))
                account, found = self.account(), True
        return found

    def _fits(self, account: Account, cell: Cell, token: Token, cone: list[Cell]) -> bool:
        trial = account.copy()
        trial.enter(cell, reading(token, cell.unit)[0])
        checks = []
        for origin in cone:
            trial.calculate(origin)
            numbers = ((each, self.number(each)) for each in self.prints[origin])
            checks += [c for each, n in numbers if n and (c := trial.compared(each, n))]
            if not all(check.ties for check in checks):
                return False
        return any(check.estimate.slopes.get(cell) for check in checks)


def _is_near(number: Number, value: float) -> bool:
    return abs(number.value - value) <= 0.002 * abs(value) + 4 * half_unit(number)
