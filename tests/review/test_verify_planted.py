"""A quick run of the planted-faults benchmark."""

import pytest

from benchmarks.planted_faults import measure
from benchmarks.planting import Planter
from tests.support import BUNDLED
from workbook_builder.recalc import open_engine


def measured(trials, scratch):
    with open_engine("fast") as engine:
        tally = measure(trials, scratch, engine)
    assert tally.missed == []
    assert tally.false_alarms == []
    return tally


def test_every_planted_fault_is_found_and_honest_edits_pass(tmp_path):
    planters = [Planter(name, 1, tmp_path) for name in BUNDLED]
    trials = [planter.as_saved(each=2) for planter in planters]
    trials += [planter.through_openpyxl(each=0) for planter in planters]
    tally = measured(trials, tmp_path)
    assert tally.found.total() >= 200
    assert tally.honest == len(BUNDLED)


def test_edits_to_a_tables_words_and_order_are_found(tmp_path):
    tally = measured(list(Planter("reco-2026", 1, tmp_path).tables_edited()), tmp_path)
    assert len(tally.found) == 9


@pytest.mark.libreoffice
def test_faults_are_found_after_libreoffice_has_moved_them(tmp_path):
    planter = Planter("reco-2019", 1, tmp_path)
    trials = [planter.through_libreoffice(each) for each in (0, 1)]
    tally = measured([*trials, *planter.deletions(), *planter.foreign_number()], tmp_path)
    assert tally.found["foreign number in a range"] == tally.found["column deleted"] == 1
