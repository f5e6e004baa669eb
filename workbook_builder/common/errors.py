"""The two ways a run is refused: the user's input is bad, or a method is declared wrongly."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

_MOST_SHOWN = 40


@dataclass(frozen=True)
class Problem:
    """One thing to mend: the file and place, what was found there, and what to do."""

    where: str
    what: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.where}: {self.what.rstrip('.')}. {self.remedy}"


class InputError(Exception):
    """Bad input or usage. Carries every problem found, so that one run lists them all."""

    def __init__(self, *problems: Problem, aside: str = "") -> None:
        super().__init__(*problems)
        self.problems = problems
        self._aside = aside

    def __str__(self) -> str:
        return "\n".join(filter(None, [self._listed(), self._aside]))

    def _listed(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        lines = [f"{len(self.problems)} problems"]
        lines += [f"  - {problem}" for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(f"  ... and {len(self.problems) - _MOST_SHOWN} more")
        return "\n".join(lines)


class Unreadable(ValueError):
    """Text that is not the number or date it should be. The caller knows where it stands."""

    def __init__(self, what: str, remedy: str) -> None:
        super().__init__(what, remedy)
        self.what = what
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.what}. {self.remedy}"


class DeclarationError(Exception):
    """A mistake in a method's code, such as a cycle or a duplicate key."""


@contextmanager
def collecting(problems: list[Problem], place: str = "") -> Iterator[None]:
    """Note what is wrong and go on, so that one run reports everything."""
    try:
        yield
    except InputError as error:
        problems += error.problems
    except Unreadable as error:
        problems.append(Problem(place, error.what, error.remedy))


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence to put before a remedy, or nothing when no choice is close."""
    by_folded = {choice.casefold(): str(choice) for choice in choices}
    close = get_close_matches(word.casefold(), by_folded, n=3)
    return f"Did you mean {' or '.join(repr(by_folded[c]) for c in close)}? " if close else ""
