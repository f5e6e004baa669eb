"""What the report tells a person to type when the filing's shape is not the case's."""

from dataclasses import replace

from tests.reading.documents import moved, printed, text
from tests.support import bundled, replace_in
from workbook_builder.cases.reshaping import reshaped
from workbook_builder.files.writing import write_folder


def changed(tmp_path, *edits):
    case = bundled("reco-2026")
    toml = case.toml[: case.toml.index("[settings.as_filed]")]
    write_folder(folder := tmp_path / "start", {"case.toml": toml})
    for old, new in edits:
        replace_in(folder / "case.toml", old, new)
    return reshaped(folder).case


def shape_of(report):
    return " ".join(item["message"] for item in report.data["to_review"] if item["kind"] == "shape")


def test_the_values_of_settings_are_given(reader, tmp_path):
    toml = bundled("reco-2026").toml
    last_class = toml[toml.rindex("[[settings.classes]]") : toml.index("[settings.as_filed]")]
    start = changed(
        tmp_path,
        (last_class, ""),
        ("illustrative_years = 2", "demand_charge_places = 3"),
        ("true_ups = {", "# {"),
    )
    report = reader(printed(bundled("reco-2026")), start)[0]
    said = shape_of(report)
    assert '`name = "SC1 TOD"`, `time_of_day = true`, `load_of = "sc1"`' in said
    assert "`demand_charge_places = 2`" in said
    assert "has `true_ups = { 2026 = [2024, 2025]" in said
    assert "--from" in str(report).splitlines()[-1]


def test_a_class_that_lacks_an_option(reader, tmp_path):
    start = changed(tmp_path, ('load_of = "sc1"', ""))
    report = reader(printed(bundled("reco-2026")), start)[0]
    assert '`load_of = "sc1"` in the entry for "SC1 TOD"' in shape_of(report)


def test_a_bid_stays_a_placeholder_and_billed_kw_is_offered_closely(reader):
    start = replace(bundled("reco-2026"), published=())
    report, entries, case = reader(printed(start), start)
    assert entries["A/2a/2026"]["value"] == 12.529
    entered = {key: e["proposal"]["value"] for key, e in entries.items() if "billed_kw" in key}
    assert all(abs(value - start.inputs[key]) < 20 for key, value in entered.items()), entered
    assert case().placeholders == ["A/2a/2026"]
    assert any("A/2a/2026 is a placeholder" in each for each in report.data["warnings"])


def test_a_blank_input_is_offered_too(rider, reader):
    filed = rider()
    start = replace(filed, inputs={k: v for k, v in filed.inputs.items() if k != "rate/hidden"})
    offer = reader(printed(filed), start)[1]["rate/hidden"]["proposal"]
    assert offer["low"] <= filed.inputs["rate/hidden"] <= offer["high"]


def test_what_a_person_enters_is_still_tied_out(rider, reader, tmp_path):
    filed = moved(rider(), 1)
    lines, right = printed(filed), text(filed, filed.book.cells["north/rent"])
    next(line for line in lines if right in line)[1] = "9" + right[1:]
    start = replace(filed, inputs={k: v for k, v in filed.inputs.items() if k != "rate/hidden"})
    _, entries, case = reader(lines, start)
    other = tmp_path / "filing-0" / "other-inputs.csv"
    replace_in(other, f",{entries['north/rent']['value']:.0f}\n", ",12345\n")
    replace_in(other, "MWh,\n", "MWh,4000\n")
    assert case().inputs["north/rent"] == 12345
    assert case().departures == case().stale == []
    assert "Corrected from" in case().provenance(case().book.cells["north/rent"])
    assert case().changed({"north/rent": 5.0}, "--set").departures == ["north/rent"]
