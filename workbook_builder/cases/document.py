"""case.toml: the format version, the method, the filing, its settings and its findings."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, ValidationError
from pydantic_core import ErrorDetails

from workbook_builder.cases.billing_periods import BillingPeriod
from workbook_builder.cases.installed import package_name
from workbook_builder.common.errors import InputError, Problem, did_you_mean
from workbook_builder.common.release import FIRST_RELEASE_OF, FORMAT, RELEASE
from workbook_builder.files.dates import parse_date
from workbook_builder.model.settings import Name, Paragraph, Settings

_Model = TypeVar("_Model", bound=BaseModel)
_Day = Annotated[
    date, BeforeValidator(lambda day: parse_date(day) if isinstance(day, str) else day)
]


def _numbered(release: str) -> str:
    if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,4}){2}", release):
        raise ValueError(f'a release is three numbers, such as "{RELEASE}"')
    return release


def _without_escapes(path: str) -> str:
    if re.search(r"[\b\t\n\f\r]", path):  # as in "C:\temp", where TOML reads a tab
        raise ValueError("a path with backslashes must be in 'single quotes'")
    return path


_Release = Annotated[str, AfterValidator(_numbered)]
_Path = Annotated[str, AfterValidator(_without_escapes)]


class Filing(Settings):
    utility: Name
    title: Name
    docket: Paragraph = ""
    filed: Paragraph = ""
    illustrative: bool = False
    remarks: list[Paragraph] = []


class Finding(Settings):
    title: Name
    text: Paragraph
    effect: Paragraph
    cell: str = ""
    switch: str = ""
    corrected: dict[str, float | str] = {}


class Market(Settings):
    start: _Day = Field(alias="from")
    end: _Day = Field(alias="to")
    prices: _Path
    usage: _Path = ""
    location: str = ""
    price_column: str = ""
    usage_column: str = ""
    meter: str = ""
    exports: Literal["ignore", "net"] = "ignore"
    repeated_hour: Literal["split", "zero"] | None = None
    description: Paragraph = ""


class Document(Settings):
    format: int
    release: _Release = ""
    method: str
    package: Annotated[str, AfterValidator(package_name)] = ""
    stale_settings: list[str] = []
    filing: Filing
    settings: dict[str, Any] = {}
    market: Market | None = None
    billing_periods: dict[str, BillingPeriod] = {}
    findings: list[Finding] = []

    @property
    def written_by(self) -> str:
        return self.release or FIRST_RELEASE_OF[self.format]


def parse_toml(text: str, where: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        remedy = _toml_remedy(text, str(error))
        raise InputError(Problem(where, f"this is not valid TOML: {error}", remedy)) from None


def _toml_remedy(text: str, complaint: str) -> str:
    if re.search("Cannot overwrite|twice", complaint):
        return "That name or heading is given twice. Keep one."
    at = re.search(r"\(at line (\d+), column \d+\)$", complaint)
    if at and "\\" in text.split("\n")[int(at[1]) - 1]:
        return "Put text that has a backslash, such as a Windows path, in 'single quotes'."
    return 'Each line is `name = value`, with text in straight "quotes".'


def read_document(text: str, where: str) -> Document:
    raw = parse_toml(text, where)
    version = raw.get("format", FORMAT)
    if type(version) is int and version not in FIRST_RELEASE_OF:
        what = f"it is in format {version}, and this workbook-builder reads up to {FORMAT}"
        remedy = "Upgrade workbook-builder." if version > FORMAT else f"Write format = {FORMAT}."
        raise InputError(Problem(f"{where}, format", what, remedy))
    return validated(Document, raw, where)


def validated(model: type[_Model], raw: Mapping[str, Any], where: str, section: str = "") -> _Model:
    """Check part of case.toml against its model, and say what is wrong in plain words."""
    try:
        return model.model_validate(raw)
    except ValidationError as error:
        problems = (_problem(model, detail, where, section) for detail in error.errors())
        raise InputError(*problems) from None


def _problem(model: type[BaseModel], detail: ErrorDetails, where: str, section: str) -> Problem:
    path, found = detail["loc"], detail["input"]
    steps = [f" no. {step + 1}" if isinstance(step, int) else f".{step}" for step in path]
    place = f"{where}, {(section + ''.join(steps)).lstrip('.')}".removesuffix(", ")
    match detail["type"]:
        case "extra_forbidden":
            known = list(_names_at(model, path[:-1]))
            hint = did_you_mean(str(path[-1]), known)
            if path[:-1] and not hint:  # often a line that was added at the end of the file
                hint = "A line belongs to the nearest [heading] above it, so it may need moving. "
            remedy = f"{hint}Known here: {', '.join(known) or 'none'}."
            return Problem(place, "there is no such setting", remedy)
        case "missing":
            return Problem(place, "this setting is missing", "Add it.")
        case "value_error":
            return Problem(place, str(detail["ctx"]["error"]), "Correct it and run again.")
    shown = "this" if isinstance(found, list | dict) else repr(found)[:60]
    expected = detail["msg"].replace("Input should", "It should").replace("String", "Text")
    for term, words in _PLAIN_WORDS.items():
        expected = expected.replace(term, words)
    return Problem(place, f"{shown} is not allowed", f"{expected}.")


_PLAIN_WORDS = {
    "a valid integer": "a whole number, without quotes",
    "a valid string": 'text in "quotes"',
    "a valid boolean": "true or false, without quotes",
    "a valid list": "a list in [brackets]",
    " after validation": "",
}


def _names_at(annotation: Any, path: Sequence[int | str]) -> Iterator[str]:
    """The settings that exist at a place within a model."""
    path = [step for step in path if isinstance(step, str)]
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = {field.alias or name: field for name, field in annotation.model_fields.items()}
        if not path:
            yield from fields
        elif path[0] in fields:
            yield from _names_at(fields[str(path[0])].annotation, path[1:])
    elif get_origin(annotation) is dict and path:  # its first step is a name of the user's own
        yield from _names_at(get_args(annotation)[1], path[1:])
    else:
        for argument in get_args(annotation):
            yield from _names_at(argument, path)
