import pytest

from workbook_builder.cases.market.privacy import masked


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Jane Quimby 14 Larkspur Rd.csv", "***.csv"),
        ("li_wu_usage.csv", "***_usage.csv"),
        ("QuimbyMeterData.xlsx", "***MeterData.xlsx"),
        ("Muñoz-july.csv", "***-july.csv"),
        ("12 Green St load.csv", "*** load.csv"),
        ("usage_73.412.908_2025-07-15.csv", "usage_***_2025-07-15.csv"),
        ("meter 4177.csv", "meter ***.csv"),
    ],
)
def test_what_may_be_a_customers_is_masked(text, shown):
    assert masked(text, ["Account 41-4177"]) == shown


@pytest.mark.parametrize(
    "text",
    [
        "cned_electric_interval_data_Service 1_1_2025-07-01_to_2025-08-01.csv",
        "hrl_load_metered.csv",
        "'Usage(Real energy in kilowatt-hours)'",
        "'HE1 to HE24'",
        "'energy delivered, 15-minute'",
    ],
)
def test_what_describes_the_data_is_kept(text):
    assert masked(text) == text
