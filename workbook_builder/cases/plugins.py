"""Loads other packages' methods. A fault in one is reported as that package's, in one message."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from workbook_builder.cases.installed import GROUP, Offer, offers
from workbook_builder.common.errors import InputError, Problem, collecting
from workbook_builder.model.definition import Method

_REMEDY = "Upgrade or reinstall the package, or send this message to its authors."
_loaded: list[tuple[Method, Offer]] = []


def installed_method(name: str, package: str, where: str) -> Method | None:
    """None if no package has it, unless the case says which should."""
    offered = [offer for offer in offers() if not package or offer.is_from(package)]
    # An entry point is normally named after its method, and then no other package is imported.
    named = [offer for offer in offered if offer.entry.name == name]
    found: dict[str, Method] = {}
    problems: list[Problem] = []
    for offer in named or offered:
        with collecting(problems if named or package else []):
            if (method := _load(offer)).name == name:
                found[offer.package] = method
            elif named:
                what = f"its entry point {name!r} gives a method named {method.name!r}"
                problems.append(Problem(f"The package {offer.package}", what, _REMEDY))
    if len(packages := {offer.package for offer in named} or set(found)) > 1:
        what = f"the packages {' and '.join(sorted(packages))} each have a method {name!r}"
        remedy = f'Add a line such as package = "{min(packages)}" below it, or uninstall one.'
        raise InputError(Problem(where, what, remedy))
    if found:
        return next(iter(found.values()))
    if problems:
        raise InputError(*problems)
    if package:
        raise InputError(_missing(name, package, where, is_installed=bool(offered)))
    return None


def _missing(name: str, package: str, where: str, is_installed: bool) -> Problem:
    if is_installed:
        what = f"the installed package {package} has no method {name!r}"
        return Problem(where, what, "Check the name, or install the version that has it.")
    what = f"the method {name!r} comes from the package {package}, which is not installed"
    remedy = (
        f"Install it beside workbook-builder (`pip install {package}`, or from its authors' file), "
        "but only if you trust its source, since a package runs code."
    )
    return Problem(where, what, remedy)


def _load(offer: Offer) -> Method:
    # What it prints on import must not spoil --json.
    with _blaming(offer, "cannot be loaded"), redirect_stdout(sys.stderr):
        method = offer.entry.load()
    if not isinstance(method, Method):
        what = f"its entry point {offer.entry.value} in the group {GROUP} is not a Method"
        raise InputError(Problem(f"The package {offer.package}", what, _REMEDY))
    if _offer_of(method) is None:
        _loaded.append((method, offer))
    return method


def _offer_of(method: Method) -> Offer | None:
    return next((offer for loaded, offer in _loaded if loaded is method), None)


def package_of(method: Method) -> str:
    """Empty for a method that is built in, or that a program registered."""
    offer = _offer_of(method)
    return offer.package if offer else ""


@contextmanager
def blaming_package(method: Method) -> Iterator[None]:
    """Around a method's own code. Any other method's exceptions pass as they are."""
    if offer := _offer_of(method):
        with _blaming(offer, "failed"):
            yield
    else:
        yield


@contextmanager
def _blaming(offer: Offer, outcome: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        what = (
            f"its method {offer.entry.name!r} {outcome}{_last_line_in(offer, error)} "
            f"({type(error).__name__}: {error})"
        )
        raise InputError(Problem(f"The package {offer.package}", what, _REMEDY)) from error


def _last_line_in(offer: Offer, error: BaseException) -> str:
    top = offer.entry.value.partition(":")[0].partition(".")[0].strip()
    places = [
        f" at {Path(frame.f_code.co_filename).name}, line {line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").partition(".")[0] == top
    ]
    return places[-1] if places else ""
