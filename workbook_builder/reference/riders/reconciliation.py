"""The quarterly BGS reconciliation charge, for RSCP and for CIEP service."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.frames import (
    Inputs,
    Results,
    Settings,
    divided,
    read_table,
    rounded,
)

_QUARTER = 3
# February to April is billed from June.
_MONTHS_UNTIL_BILLED = 4
_RATE_PLACES = 6


@dataclass(frozen=True)
class _Terms:
    """What the two services have in common."""

    months: pd.PeriodIndex
    interest_rate: pd.Series[float]
    tax_factor: float
    limit: float | None
    deducts_month_between: bool


def calculate(inputs: Inputs, settings: Settings) -> dict[str, float]:
    out = Results()
    months = pd.period_range(settings["start"], periods=settings["quarters"] * _QUARTER, freq="M")
    tax_factor = 1 + inputs["terms/sut"]
    terms = _Terms(
        months,
        _interest_rate(inputs, settings, months, out),
        tax_factor,
        _limit(inputs["terms/cap"], tax_factor, out) if settings["capped"] else None,
        settings["month_between"] == "deducted",
    )
    for service in ("rscp", "ciep"):
        kinds = [cost["key"] for cost in settings["costs"] if cost["only"] in (None, service)]
        cost = _by_month(inputs, f"{service}-costs", months, kinds).sum(axis="columns")
        out.put_column(f"{service}-costs", "total", cost)

        ledger = _ledger(inputs, service, cost, terms, out)
        rates = _rates(inputs, service, ledger, terms, out)
        ledger["intended"] = _intended_revenue(inputs, service, rates, months, out)
        _balance_by_cause(service, ledger, months, out)
    return out


def _by_month(
    inputs: Inputs, table: str, months: pd.PeriodIndex, columns: list[str]
) -> pd.DataFrame:
    return read_table(inputs, table, map(str, months), columns).set_axis(months)


def _quarter_of(months: pd.PeriodIndex) -> pd.PeriodIndex:
    """For each month, the first month of its run of three."""
    return months[::_QUARTER].repeat(_QUARTER)


def _interest_rate(
    inputs: Inputs, settings: Settings, months: pd.PeriodIndex, out: Results
) -> pd.Series[float]:
    if settings["interest"] == "entered":
        return _by_month(inputs, "interest", months, ["rate"])["rate"]
    given = _by_month(inputs, "interest", months, ["treasury", "return"])
    rate = (given["treasury"] + inputs["interest/spread"]).clip(upper=given["return"])
    out.put_column("interest", "rate", rate)
    return rate


def _limit(cap: float, tax_factor: float, out: Results) -> float:
    """The limit before tax: with tax it keeps within the cap, both rounded and unrounded."""
    nearest = out["terms/nearest"] = rounded(cap / tax_factor, _RATE_PLACES)
    taxed = out["terms/nearest.with_sut"] = nearest * tax_factor
    excess = out["terms/excess"] = rounded(max(taxed, rounded(taxed, _RATE_PLACES)) - cap, 12)
    out["terms/limit"] = nearest - 10.0**-_RATE_PLACES if excess > 0 else nearest
    return out["terms/limit"]


def _ledger(
    inputs: Inputs, service: str, cost: pd.Series[float], terms: _Terms, out: Results
) -> pd.DataFrame:
    table = f"{service}-ledger"
    flows = _by_month(inputs, table, terms.months, ["revenue", "received"])
    flows["cost"] = cost
    flows["difference"] = cost - flows["revenue"]
    net_of_tax = 1 - inputs["terms/income_tax"]

    # Interest is rounded and then compounds, so each month waits for the one before.
    balances = []
    closing = inputs[f"{table}/brought_forward"]
    for difference, received, annual_rate in zip(
        flows["difference"], flows["received"], terms.interest_rate, strict=True
    ):
        opening = closing
        before_interest = opening + difference - received
        average = (opening + before_interest) / 2
        interest = rounded(average * net_of_tax * annual_rate / 12, 2)
        closing = before_interest + interest
        balances.append((opening, before_interest, average, interest, closing))

    columns = ["opening", "before_interest", "average", "interest", "closing"]
    ledger = flows.join(pd.DataFrame(balances, terms.months, columns))
    out.put_table(table, ledger.drop(columns=["revenue", "received"]))
    return ledger


def _rates(
    inputs: Inputs, service: str, ledger: pd.DataFrame, terms: _Terms, out: Results
) -> pd.Series[float]:
    """Each quarter's rate before tax, by the first month in which it is billed."""
    billed = terms.months.shift(_MONTHS_UNTIL_BILLED)
    forecast = _by_month(inputs, f"{service}-forecast", billed, [service])[service]
    rates = pd.DataFrame(
        {
            "balance": ledger["closing"].groupby(_quarter_of(billed)).last(),
            "kwh": forecast.groupby(_quarter_of(billed)).sum(),
        }
    )
    starts = billed[::_QUARTER]
    month_between = _by_month(inputs, f"{service}-forecast", starts.shift(-1), [service])[service]

    # The rate before is still billed in the month between, so each rate waits for it.
    steps = []
    in_effect = inputs[f"{service}-forecast/earlier.{starts[0] - _QUARTER}"]
    for balance, kwh, kwh_between in zip(
        rates["balance"], rates["kwh"], month_between, strict=True
    ):
        step = {}
        if terms.deducts_month_between:
            step = {"between.rate": in_effect, "between.kwh": kwh_between}
            step["between"] = in_effect * kwh_between
            step["net"] = balance - step["between"]
        in_effect = rounded(divided(step.get("net", balance), kwh), _RATE_PLACES)
        if terms.limit is not None:
            step["uncapped"] = in_effect
            in_effect = min(max(in_effect, -terms.limit), terms.limit)
        steps.append(step | {"rate": in_effect})

    rates = rates.join(pd.DataFrame(steps, starts))
    rate = rates["rate"]
    rates["rate.with_sut"] = rounded(rate * terms.tax_factor, _RATE_PLACES)
    rates["recovered"] = rate * rates["kwh"]
    rates["carried"] = rates.get("net", rates["balance"]) - rates["recovered"]
    out.put_table(f"{service}-rate", rates, "from-{}")

    summary = rates[["rate", "rate.with_sut", "carried"]]
    columns = [service, f"{service}.with_sut", f"{service}.carried"]
    out.put_table("summary", summary.set_axis(columns, axis="columns"), "from-{}")
    return rate


def _intended_revenue(
    inputs: Inputs, service: str, rates: pd.Series[float], months: pd.PeriodIndex, out: Results
) -> pd.Series[float]:
    table = f"{service}-forecast"
    first_billed = months[0] + _MONTHS_UNTIL_BILLED
    starts = [first_billed - 2 * _QUARTER, first_billed - _QUARTER]
    earlier = pd.Series({month: inputs[f"{table}/earlier.{month}"] for month in starts})
    in_effect = pd.concat([earlier, rates]).reindex(months, method="ffill")
    intended = in_effect * _by_month(inputs, table, months, [service])[service]
    out.put_column(table, "rate", in_effect)
    out.put_column(table, "intended", intended)
    return intended


def _balance_by_cause(
    service: str, ledger: pd.DataFrame, months: pd.PeriodIndex, out: Results
) -> None:
    """The filings' account of each quarter's balance, which the ledger reaches month by month."""
    quarters = ledger.groupby(_quarter_of(months.shift(_MONTHS_UNTIL_BILLED)))
    balance = quarters[["intended", "received", "interest"]].sum()
    balance["opening"] = quarters["opening"].first()
    balance["supply"] = quarters["difference"].sum()
    balance["collection"] = balance["intended"] - balance["received"]
    balance["earlier"] = balance["opening"] - balance["intended"]
    balance["balance"] = balance[["supply", "collection", "earlier", "interest"]].sum(axis=1)
    out.put_table(f"{service}-balance", balance, "from-{}")
