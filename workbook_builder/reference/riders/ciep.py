"""A BGS-CIEP bill: hourly energy, capacity, and the charges that go with them."""

from __future__ import annotations

import pandas as pd

from workbook_builder.reference.billing import (
    CLOCK_HOURS,
    KWH_PER_MWH,
    BillLine,
    bill_tables,
    hours_between,
    read_hourly,
)
from workbook_builder.reference.frames import (
    Inputs,
    Results,
    Settings,
    divided,
    read_row,
    read_table,
    rounded,
)
from workbook_builder.reference.riders.dcfc import incentive_table

_SEASONS = ("summer", "winter")
_JUNE, _SEPTEMBER = 6, 9
_KW_PER_MW = 1000
_PER_KWH_PLACES, _PER_KW_PLACES = 6, 4


def calculate(inputs: Inputs, settings: Settings) -> dict[str, float]:
    out = Results()
    energy, daily_kwh = _energy(inputs, settings, out)
    months, daily_months = _months_charged(inputs, settings, out)
    capacity = _capacity(inputs, _capacity_rates(inputs, settings, out), months, out)
    lines = {"energy": energy, "capacity": capacity}

    changes = [str(day) for day in settings["rate_changes"]]
    per_kwh = ["standby", "reconciliation"]
    if "kwh" in settings["transmission"]:
        per_kwh.append("transmission.kwh")
    for charge in per_kwh:
        lines[charge] = _flat_charge(inputs, changes, charge, daily_kwh, _PER_KWH_PLACES, out)
    if "kw" in settings["transmission"]:
        charge, obligation = "transmission.kw", inputs["transmission/obligation"]
        out["transmission/quantity"] = obligation * out["months/total/months"]
        kw_months = obligation * daily_months
        lines[charge] = _flat_charge(inputs, changes, charge, kw_months, _PER_KW_PLACES, out)
        if changes:
            out.put_column("daily", "months", daily_months)
    bill_tables(lines, out)

    if settings["dcfc"]:
        incentive_table(inputs, out)
    return out


def _flat_charge(
    inputs: Inputs,
    changes: list[str],
    charge: str,
    daily: pd.Series[float],
    places: int,
    out: Results,
) -> BillLine:
    """Each day's quantity at the rate in force on that day. Dates are YYYY-MM-DD."""
    keys = [f"rates/{charge}/before_tax", *(f"changes/from-{day}/{charge}" for day in changes)]
    rates = pd.DataFrame({"before_tax": [inputs.get(key) for key in keys]}, dtype=float).ffill()
    rates["with_sut"] = rounded(rates["before_tax"] * (1 + inputs["rates/sut"]), places)
    rates["billed"] = rates["before_tax" if inputs["rates/exempt"] else "with_sut"]
    out.put_row(f"rates/{charge}", rates[["with_sut", "billed"]].iloc[0])
    if not changes:
        return BillLine.priced(float(daily.sum()), out[f"rates/{charge}/billed"])

    in_force = zip(keys, rates["before_tax"], strict=True)
    out.update((key, rate) for key, rate in in_force if key not in inputs)
    days = daily.index.to_series()
    changes_so_far = days.map(lambda day: sum(change <= day for change in changes))
    runs = rates.assign(quantity=daily.groupby(changes_so_far).sum()).dropna()
    runs = runs.set_axis(days.groupby(changes_so_far).first().tolist())
    runs["charge"] = runs["quantity"] * runs["billed"]
    runs.loc["total"] = total = runs[["quantity", "charge"]].sum()
    out.put_table("changes", runs.add_prefix(f"{charge}."))

    quantity, amount = float(total["quantity"]), float(total["charge"])
    average = out[f"changes/{charge}.average"] = divided(amount, quantity)
    return BillLine(quantity, average, amount)


def _loss_factor(inputs: Inputs, settings: Settings, out: Results) -> float:
    if settings["loss_factor"] == "entered":
        return inputs["energy/factor"]
    tariff, marginal = inputs["energy/tariff_loss"], inputs["energy/marginal_loss"]
    by_subtraction = inputs["energy/loss_form"]
    factor = 1 / (1 - (tariff - marginal)) if by_subtraction else (1 - marginal) / (1 - tariff)
    out["energy/factor"] = factor
    return factor


def _hourly_rate(
    inputs: Inputs, lmp: pd.Series[float], losses: float, out: Results
) -> pd.Series[float]:
    """The customer's price, from PJM's; both in $/kWh."""
    with_sut = 1 + inputs["rates/sut"]
    tax = out["energy/tax_factor"] = 1.0 if inputs["rates/exempt"] else with_sut
    ancillary = inputs["energy/ancillary"]
    if inputs["energy/ancillary_includes_tax"]:
        ancillary /= with_sut
    out["energy/ancillary.before_tax"] = ancillary
    if inputs["energy/ancillary_takes_losses"]:
        ancillary *= losses
    out["energy/multiplier"] = losses * tax
    out["energy/adder"] = ancillary * tax
    return (lmp * losses + ancillary) * tax


def _typical_usage(inputs: Inputs, hours: pd.DataFrame, out: Results) -> pd.Series[float]:
    typical = read_table(inputs, "typical", CLOCK_HOURS, ["kwh"])["kwh"]
    kwh = typical.iloc[hours["clock"].to_numpy()].set_axis(hours.index)
    out["typical/total/kwh"] = float(typical.sum())
    out.put_column("hourly", "kwh", kwh)
    return kwh


def _energy(inputs: Inputs, settings: Settings, out: Results) -> tuple[BillLine, pd.Series[float]]:
    """The bill's line, and each day's kWh."""
    period = settings["period"]
    hours = hours_between(period["start"], period["end"])
    price = read_hourly(inputs, hours, "price")
    lmp = price / KWH_PER_MWH
    rate = _hourly_rate(inputs, lmp, _loss_factor(inputs, settings, out), out)
    if period["metered"]:
        kwh = read_hourly(inputs, hours, "kwh")
        out.put_column("hourly", "rate", rate)
    else:
        kwh = _typical_usage(inputs, hours, out)

    hourly = pd.DataFrame({"kwh": kwh, "market": kwh * lmp, "charge": kwh * rate})
    daily = hourly.groupby(hours["date"]).sum()
    total = daily.sum()
    out.put_column("hourly", "charge", hourly["charge"])
    out.put_table("daily", daily)
    out.put_column("daily", "price", price.groupby(hours["date"]).mean())
    out.put_row("daily/total", total)

    usage = out["energy/kwh"] = float(total["kwh"])
    charge = out["energy/charge"] = float(total["charge"])
    average = out["energy/rate"] = divided(charge, usage)
    return BillLine(usage, average, charge), daily["kwh"]


def _billing_days(settings: Settings) -> pd.DataFrame:
    """Each day's season, and the first day of the billing month that it falls in."""
    start, end = (pd.Timestamp(settings["period"][side]) for side in ("start", "end"))
    firsts = [start]
    while (end - firsts[-1]).days > settings["longest_month"]:
        # Counted from the bill's first day, so that a 31st comes back after a shorter month.
        firsts.append(start + pd.DateOffset(months=len(firsts)))

    days = pd.date_range(start, end, inclusive="left").to_series()
    first = pd.Series({day: f"{day:%Y-%m-%d}" for day in firsts})
    summer = days.dt.month.between(_JUNE, _SEPTEMBER)
    return pd.DataFrame(
        {
            "first": first.reindex(days.index, method="ffill"),
            "season": summer.map({True: "summer", False: "winter"}),
        }
    )


def _months_charged(
    inputs: Inputs, settings: Settings, out: Results
) -> tuple[pd.Series[float], pd.Series[float]]:
    """The months to charge in each season that the bill reaches, and on each of its days."""
    billing_days = _billing_days(settings)
    days = billing_days.groupby("first").size().astype(float)
    months = (days / inputs["months/standard"]).mask(days >= inputs["months/shortest"], 1.0)
    out.put_column("months", "days", days)
    out.put_column("months", "months", months)
    out["months/total/months"] = float(months.sum())

    charged = {}
    for season, in_season in billing_days.groupby("season"):
        season_days = in_season.groupby("first").size().astype(float)
        season_months = months * season_days / days
        out.put_column("months", f"days.{season}", season_days)
        out.put_column("months", f"months.{season}", season_months)
        charged[season] = out[f"months/total/months.{season}"] = float(season_months.sum())
    daily = billing_days["first"].map(months / days)
    return pd.Series(charged), daily.set_axis(daily.index.astype(str))


def _capacity_rates(inputs: Inputs, settings: Settings, out: Results) -> pd.Series[float]:
    """The rate billed in each season: the tariff's where there is one, else the auction's."""
    tax = 1 + inputs["rates/sut"]
    tariff = read_row(inputs, "capacity/tariff", _SEASONS)
    auction = read_row(inputs, "capacity/auction", _SEASONS)
    out.put_row("capacity/priced", (tariff.notna() | auction.notna()).astype(float))
    converted = auction.fillna(0.0) * inputs["capacity/days"] / 12 / _KW_PER_MW
    if settings["capacity_includes_tax"]:
        before_tax = rounded(tariff / tax, _PER_KW_PLACES).fillna(converted)
        with_sut = tariff.fillna(rounded(converted * tax, _PER_KW_PLACES))
    else:
        before_tax = tariff.fillna(converted)
        with_sut = rounded(before_tax * tax, _PER_KW_PLACES)
    billed = before_tax if inputs["rates/exempt"] else with_sut
    out.put_row("capacity/converted", converted)
    out.put_row("capacity/before_tax", before_tax)
    out.put_row("capacity/with_sut", with_sut)
    out.put_row("capacity/billed", billed)
    return billed


def _capacity(
    inputs: Inputs, rate: pd.Series[float], months: pd.Series[float], out: Results
) -> BillLine:
    obligation = read_row(inputs, "capacity/obligation", _SEASONS)
    out.put_row("capacity/monthly", obligation * rate)

    quantity = obligation * months
    charged = pd.DataFrame({"months": months, "quantity": quantity, "charge": quantity * rate})
    total = charged.sum()
    out.put_table("capacity", charged.T)
    out.put_column("capacity", "total", total)

    kw_months, charge = float(total["quantity"]), float(total["charge"])
    average = out["capacity/average"] = divided(charge, kw_months)
    return BillLine(kw_months, average, charge)
