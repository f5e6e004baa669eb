"""Measures `read` on real filings: `python -m benchmarks.read_filings CASE=FILE...`.

CASE is the case that was transcribed from FILE, and is the answer key. It may be left out where
the file's folder has its name. Each reading starts from that case with its inputs scrambled and
without its printed figures or sources.
"""

import argparse
import math
import random
import re
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.other_numbers import as_pdf, with_other_numbers
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.loading import load
from workbook_builder.cases.published import read_published
from workbook_builder.cases.scrambling import scrambled
from workbook_builder.cases.sources import Status
from workbook_builder.files.grid import read_grid
from workbook_builder.files.numbers import parse_number
from workbook_builder.model.units import Style
from workbook_builder.reading.read import read

LEAST_INPUTS, LEAST_FIGURES, MOST_SECONDS = 0.98, 0.90, 30
_SLIPS = 6

Entry = dict[str, Any]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("filings", nargs="+", metavar="CASE=FILE")
    parser.add_argument(
        "--damaged",
        type=int,
        default=0,
        metavar="N",
        help="also read N damaged copies of each text",
    )
    parser.add_argument(
        "--other-numbers",
        type=int,
        default=0,
        metavar="N",
        help="also read N copies of each text with other numbers, as text and as PDF",
    )
    args = parser.parse_args()
    passed = True
    for filing in args.filings:
        name, _, file = filing.rpartition("=")
        path = Path(file)
        key = load(name or path.parent.name)
        with TemporaryDirectory() as scratch:
            passed &= _measure(key, path, Path(scratch), args.damaged)
        for seed in range(args.other_numbers * (path.suffix.lower() != ".pdf")):
            other, text = with_other_numbers(key, path, seed + 2)
            for suffix, data in ((".txt", text.encode()), (".pdf", as_pdf(text))):
                with TemporaryDirectory() as scratch:
                    (copy := Path(scratch, f"other-numbers{suffix}")).write_bytes(data)
                    passed &= _measure(other, copy, Path(scratch))
    return int(not passed)


def _measure(key: LoadedCase, path: Path, scratch: Path, damaged: int = 0) -> bool:
    start = replace(scrambled(key, seed=1), published=(), sources={})
    began = time.perf_counter(), time.process_time()
    data = read(path, scratch / "read", start).data
    entries = data["inputs"]
    seconds, busy = time.perf_counter() - began[0], time.process_time() - began[1]

    found = {entry["key"]: entry for entry in entries if entry["status"] != "not found"}
    legible = [
        name
        for name, source in key.sources.items()
        if source.status in (Status.PRINTED, Status.PLACEHOLDER) and name in key.inputs
        if key.book.inputs[name].unit.style is not Style.CHOICE
    ]
    missed = [n for n in legible if n not in found or not _same(found[n]["value"], key.inputs[n])]
    grid = read_grid((scratch / "read" / "published.csv").read_bytes(), "published.csv")
    theirs = {figure.key: figure.value for figure in read_published(grid)}
    figures = sum(_same(theirs.get(f.key, math.nan), f.value) for f in key.published)
    others = sum(f.key in theirs for f in key.published) - figures
    confirmed = [entry for entry in entries if entry["status"] == "confirmed"]
    wrong = [entry["key"] for entry in confirmed if _is_wrong(entry, key)]
    shares = 1 - len(missed) / len(legible), figures / len(key.published)

    print(f"{key.name}, {path.name}, {seconds:.1f} s ({busy:.1f} s of processor time)")
    print(f"  Inputs     {len(legible) - len(missed)} of {len(legible)} ({shares[0]:.1%})", *missed)
    print(f"  Figures    {figures} of {len(key.published)} ({shares[1]:.1%}); {others} misread")
    print(f"  Confirmed  {len(confirmed)}, of which wrong: {len(wrong)}", *wrong)
    lines = {(item["place"], item["line"]) for item in data["to_review"] if item["line"]}
    unsure = {item["key"] for item in data["to_review"]} & set(found)
    print(f"  To review  {len(unsure)} inputs that were read, and {len(lines)} lines in all")
    if damaged and path.suffix.lower() != ".pdf":
        right = [found[name] for name in legible if name not in missed]
        wrong += _damaged(key, start, path, right, scratch, damaged)
    return (
        shares[0] >= LEAST_INPUTS
        and shares[1] >= LEAST_FIGURES
        and seconds < MOST_SECONDS
        and not wrong
    )


def _same(read: float, keyed: float) -> bool:
    return math.isclose(read, keyed, rel_tol=1e-12)


def _is_wrong(entry: Entry, key: LoadedCase) -> bool:
    """A recovered input has more digits than the filing prints."""
    half = 0.5 * 10.0 ** -parse_number(entry["printed"]).places
    return not abs(entry["value"] - key.values.get(entry["key"], math.nan)) <= half * (1 + 1e-9)


def _damaged(
    key: LoadedCase, start: LoadedCase, path: Path, inputs: list[Entry], scratch: Path, copies: int
) -> list[str]:
    """Each copy has a digit changed in several inputs, half of them confirmed, and two swapped."""
    inputs = [entry for entry in inputs if re.search(r"\d", entry["printed"])]
    confirmed = [entry for entry in inputs if entry["status"] == "confirmed"] or inputs
    wrong, misread, raised, repaired, worst = [], 0, 0, 0, 0.0
    for seed in range(copies):
        draw, lines = random.Random(seed), path.read_text(encoding="utf-8").split("\n")
        for entry in draw.choices(inputs, k=_SLIPS // 2) + draw.choices(confirmed, k=_SLIPS // 2):
            text = entry["printed"]
            at = draw.choice([digit.start() for digit in re.finditer(r"\d", text)])
            digit = (int(text[at]) + draw.choice([1, 9, draw.randint(1, 9)])) % 10
            _reprint(lines, entry, f"{text[:at]}{digit}{text[at + 1 :]}")
        at = draw.randrange(len(inputs) - 1)
        _reprint(lines, inputs[at], inputs[at + 1]["printed"])
        _reprint(lines, inputs[at + 1], inputs[at]["printed"])
        (copy := scratch / f"{seed}.txt").write_text("\n".join(lines), encoding="utf-8")
        data = read(copy, scratch / str(seed), start).data
        listed, known = {item["key"] for item in data["to_review"]}, {e["key"] for e in inputs}
        for entry in (e for e in data["inputs"] if e["key"] in known and e["printed"]):
            if not _same(entry["value"], truth := key.inputs[entry["key"]]):
                misread += 1
                raised += entry["key"] in listed
                if entry["key"] not in listed:
                    worst = max(worst, _effect(key, entry))
                repaired += bool(entry["proposal"]) and _same(entry["proposal"]["value"], truth)
                wrong += [f"{entry['key']} (copy {seed})"] * (entry["status"] == "confirmed")
    print(
        f"  Damaged    {misread} wrong inputs in {copies} copies: {raised} listed for review, "
        f"{repaired} with the right repair, {len(wrong)} confirmed",
        *wrong,
    )
    print(f"             No unlisted one moves a figure of the Summary by more than {worst:.3%}")
    return wrong


def _effect(key: LoadedCase, entry: Entry) -> float:
    values = replace(key, inputs={**key.inputs, entry["key"]: entry["value"]}).values
    rates = (cell.key for cell in key.book.summary.cells.values() if key.values.get(cell.key))
    return max(abs(values[rate] / key.values[rate] - 1) for rate in rates)


def _reprint(lines: list[str], entry: Entry, text: str) -> None:
    at = int(entry["place"].removeprefix("line ")) - 1
    alone = rf"(?<![\w.,]){re.escape(entry['printed'])}(?![\w.,])"
    lines[at] = re.sub(alone, text, lines[at], count=1)


if __name__ == "__main__":
    sys.exit(main())
