"""Verifies a case or a workbook, and writes its page whatever the verdict."""

from dataclasses import asdict
from pathlib import Path

from workbook_builder.cases.case import LoadedCase
from workbook_builder.common.reporting import Report, counted, make_report, warning_lines, wrapped
from workbook_builder.files.writing import write_file
from workbook_builder.recalc import Engine
from workbook_builder.review.destination import require_safe_destination
from workbook_builder.review.explaining.subject import subject_of
from workbook_builder.webpage.page import page_html
from workbook_builder.webpage.verdict import verdict_on


def report(source: LoadedCase | Path, out: Path, engine: Engine) -> Report:
    subject = subject_of(source)
    read = source if isinstance(source, Path) else None
    require_safe_destination(out, [".html", ".htm"], [subject.case], read)
    verdict = verdict_on(source, subject, engine)
    write_file(out, page_html(subject, verdict).encode(errors="replace"))
    data = {
        "source": subject.name,
        "file": str(out),
        "engine": engine.name,
        "faults": [asdict(fault) for fault in verdict.faults],
        "stale": subject.case.stale,
        "placeholders": subject.case.placeholders,
        "warnings": verdict.warnings,
    }
    facts = [("Verdict", verdict.explanation), *verdict.facts.items()]
    facts += [("NOT FINAL", reason) for reason in subject.case.not_final]
    if stale := subject.case.stale:
        facts.append(("STALE", f"{counted(len(stale), 'input')} carried over, and not confirmed"))
    lines = [
        f"{subject.name}: {'verified' if verdict.ok else 'NOT VERIFIED'}{verdict.exception}.",
        f"  Page       {out}",
        *(line for name, fact in facts for line in wrapped(fact, f"  {name:<11}", " " * 13)),
        *warning_lines(verdict.warnings),
    ]
    return make_report(verdict.ok, data, lines)
