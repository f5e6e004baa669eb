"""The main job: write a case's workbook, prove it, and only then put it in place."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from workbook_builder.building.reference_process import ReferenceProcess
from workbook_builder.building.verdict import Proof, build_report
from workbook_builder.cases.case import LoadedCase
from workbook_builder.cases.registry import BUILT_IN, reference_module
from workbook_builder.common.errors import InputError, Problem
from workbook_builder.common.reporting import Report
from workbook_builder.files.archives import require_reopenable
from workbook_builder.files.reading import read_bytes
from workbook_builder.files.writing import csv_bytes, staged
from workbook_builder.recalc import Engine
from workbook_builder.recalc.package import stored_results
from workbook_builder.review.comparison import Fault, compare, expected_values
from workbook_builder.review.tying.tie_out import tie_figures
from workbook_builder.xlsx.checksum import is_as_built
from workbook_builder.xlsx.table_sheet import Content
from workbook_builder.xlsx.writer import content_of, index_text, workbook_bytes


def build_case(
    case: LoadedCase,
    out: Path,
    engine: Engine,
    force: bool,
    reference: ReferenceProcess | None = None,
) -> Report:
    if reference and case.method.name in BUILT_IN:
        module = reference_module(case.method.name)
        reference.ask(module, dict(case.inputs), case.settings.model_dump())
    workbook, index = out / f"{case.name}.xlsx", out / f"{case.name}.cells.csv"
    with staged([workbook, index]) as staging:
        if not force:
            _refuse_edited(workbook)
        draft, draft_index = staging.paths
        content, ties = content_of(case), tie_figures(case, case.published)
        data = workbook_bytes(content, ties)
        require_reopenable(data, str(workbook))
        draft.write_bytes(data)
        faults, listed = _faults_and_index(content, draft, engine, reference)
        proof = Proof(engine.name, faults, ties)
        if proof.holds_for(case):
            draft_index.write_bytes(csv_bytes(listed))
            if not force:
                _refuse_edited(workbook)  # it may have been saved while this build ran
            staging.publish()
    return build_report(case, proof, workbook, index)


def _faults_and_index(
    content: Content, draft: Path, engine: Engine, reference: ReferenceProcess | None
) -> tuple[list[Fault], str]:
    case = content.case

    def expected() -> dict[str, float]:
        if reference and (values := reference.answer()):
            case.keep_reference_values(values)
        return expected_values(case)

    # The engine works in a process of its own, so the rest is done meanwhile.
    with ThreadPoolExecutor(1) as pool:
        meanwhile = pool.submit(lambda: (stored_results(draft), index_text(content), expected()))
        recalculated = engine.recalculate(draft)
        stored, listed, wanted = meanwhile.result()
    return compare(case, content.layout.addresses, wanted, recalculated, stored), listed


def _refuse_edited(workbook: Path) -> None:
    if workbook.exists() and not is_as_built(read_bytes(workbook)):
        raise InputError(
            Problem(
                str(workbook),
                "this file has been edited or saved since it was built, so it was not replaced",
                f'Keep its inputs with `workbook-builder import "{workbook}" DIR`, '
                "build elsewhere with --out, or overwrite it with --force.",
            )
        )
