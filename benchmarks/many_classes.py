"""A BGS case with every class repeated, to see how cost grows with the number of classes."""

import re
from dataclasses import replace
from pathlib import Path

from workbook_builder.cases.document import validated
from workbook_builder.cases.loading import declared, load
from workbook_builder.cases.saving import case_files, rewritten
from workbook_builder.files.writing import write_folder


def write_repeated(folder: Path, name: str, times: int) -> None:
    case = load(name)
    raw = case.settings.model_dump(exclude_unset=True)
    raw["classes"] += [
        entry
        | {"key": f"{entry['key']}_copy{copy}", "name": f"{entry['name']} copy {copy}"}
        | {"typical_customers": []}
        for copy in range(1, times)
        for entry in raw["classes"]
    ]
    settings = validated(case.method.settings, raw, name)
    book = declared(case.method, settings)
    originals = {key: re.sub(r"_copy\d+", "", key) for key in book.inputs}
    larger = replace(
        case,
        toml=rewritten(case.toml, {"settings": raw}),
        settings=settings,
        book=book,
        inputs={key: case.inputs[old] for key, old in originals.items() if old in case.inputs},
        sources={},
        published=(),
    )
    write_folder(folder, case_files(larger))
