"""No file in a case folder is passed over in silence."""

import shutil
from typing import Literal

import pytest

from tests.support import build, copy_case
from workbook_builder.cases.loading import load
from workbook_builder.cases.market_inputs import MarketOptions
from workbook_builder.cases.setting_search import SettingSearch
from workbook_builder.common.errors import InputError
from workbook_builder.model.book import Book
from workbook_builder.model.settings import Named, Settings
from workbook_builder.model.units import KWH


def test_a_table_that_the_settings_leave_unread_names_the_setting(tmp_path):
    folder = copy_case("reco-2019", tmp_path)
    for name in ("true-up-2019.csv", "TRUE-UP-2020.xlsx", "table-a-2021-auctions.csv"):
        (folder / name).write_text("")
    second_year, auctions, true_up = load(folder).warnings
    assert "true-up-2019.csv: this file is not read" in true_up
    assert "add an entry for 2019 to true_ups under [settings] in case.toml" in true_up
    assert "set illustrative_years = 2 under" in auctions
    assert "set illustrative_years = 1 and add an entry for 2020 to true_ups" in second_year


def test_an_option_that_is_off_is_named(tmp_path):
    folder = copy_case("pseg-ciep", tmp_path)
    (folder / "dcfc-months.csv").write_text("")
    assert any("set dcfc = true" in warning for warning in load(folder).warnings)


class Zone(Named):
    metered: bool = False


class OutsideSettings(Settings):
    zones: list[Zone]
    basis: Literal["flat", "seasonal"] = "flat"
    rider: Named | None = None


def declare(settings):
    book = Book()
    files = [f"sales-{zone.key}" for zone in settings.zones]
    files += ["meters"] * any(zone.metered for zone in settings.zones)
    files += ["seasons"] * (settings.basis == "seasonal") + ["rider"] * bool(settings.rider)
    for number, file in enumerate(files):
        block = book.table(str(number), file).across({"all": "All"}, file=file)
        block.input("kwh", "Sales", KWH, "illustrative")
    book.finish()
    return book


@pytest.mark.parametrize(
    ("file", "change"),
    [
        ("sales-south", "add an entry to zones"),
        ("meters", "set metered = true in one of the zones"),
        ("seasons", 'set basis = "seasonal"'),
        ("rider", "give rider"),
        ("scenarios", ""),
    ],
)
def test_the_setting_is_found_for_any_method(file, change):
    raw = {"zones": [{"key": "north", "name": "North"}]}
    book = declare(OutsideSettings.model_validate(raw))
    search = SettingSearch(OutsideSettings, raw, book, declare, frozenset())
    assert search.change_that_reads(file) == change


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("Copy of other-inputs.csv", "save it as other-inputs.csv"),
        ("other_inputs_new.xls", "save it as other-inputs.csv"),
        ("other-inputs.csv.txt", "save it as other-inputs.csv"),
        ("published (1).csv", "save it as published.csv"),
        ("case (2).toml", "Only case.toml is"),
        ("new prices.csv", "no table of this name"),
        ("filing.pdf", "does not read filing.pdf"),
        ("notes.txt", "does not read notes.txt"),
    ],
)
def test_any_other_file_is_named(tmp_path, name, advice):
    folder = copy_case("pseg-reconciliation", tmp_path)
    before = load(folder).warnings
    (folder / name).write_text("anything")
    (warning,) = set(load(folder).warnings) - set(before)
    assert name in warning
    assert advice in warning


def test_what_programs_leave_and_what_was_built_there_are_not_mentioned(tmp_path):
    folder = copy_case("pseg-reconciliation", tmp_path)
    before = load(folder).warnings
    assert build(folder, folder).status == 0
    (folder / "papers").mkdir()
    for name in (".DS_Store", "Thumbs.db", "~$mine.xlsx", "papers/filing.pdf"):
        (folder / name).write_text("")
    assert load(folder).warnings == before


def test_prices_given_for_one_run_leave_no_file_unread(tmp_path):
    folder = copy_case("rge-supply", tmp_path)
    given = shutil.copy(folder / "illustrative-prices.csv", folder / "july.csv")
    assert not any("not read" in w for w in load(folder, MarketOptions(prices=given)).warnings)
    assert any("july.csv: this file is not read" in w for w in load(folder).warnings)


def test_a_missing_table_points_to_the_file_that_may_be_it(tmp_path):
    folder = copy_case("pseg-reconciliation", tmp_path)
    (folder / "other-inputs.csv").rename(folder / "Other inputs.xls")
    with pytest.raises(InputError, match=r"If it is Other inputs\.xls, save that as"):
        load(folder)
