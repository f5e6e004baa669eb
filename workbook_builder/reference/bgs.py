"""The steps that New Jersey's BGS filings have in common.

Frames have a row for each month or season and a column for each class. What differs by billing
element (all hours, on-peak, block 1, ...) is a dictionary of such frames, each with only the
classes and seasons that have the element.
"""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from workbook_builder.reference.frames import (
    MONTHS,
    Inputs,
    Results,
    Settings,
    divided,
    read_row,
    read_table,
    rounded,
)

ByElement = dict[str, pd.DataFrame]

SEASONS = ["summer", "winter"]
SEASON_OF = ["summer" if m in ("jun", "jul", "aug", "sep") else "winter" for m in MONTHS]
PERIODS = ["on_peak", "off_peak"]
BLOCKS = ["block_1", "block_2"]


class Classes:
    """The keys of the rate classes, by kind."""

    def __init__(self, settings: Settings) -> None:
        entries = settings["classes"]
        self.keys: list[str] = [c["key"] for c in entries]
        self.time_of_day: list[str] = [c["key"] for c in entries if c["time_of_day"]]
        self.all_hours: list[str] = [c["key"] for c in entries if not c["time_of_day"]]
        self.blocks: list[str] = [c["key"] for c in entries if c["summer_blocks"]]
        self.demand: list[str] = [c["key"] for c in entries if c["demand"]]
        self.non_demand: list[str] = [c["key"] for c in entries if not c["demand"]]
        self.counted: list[str] = [c["key"] for c in entries if not c.get("load_of")]
        self._loads: list[str] = [c.get("load_of") or c["key"] for c in entries]

    def read_row(self, inputs: Inputs, row: str) -> pd.Series[float]:
        """A class that prices another's load takes that class's figure."""
        return read_row(inputs, row, self._loads).set_axis(self.keys)

    def read_months(self, inputs: Inputs, table: str) -> pd.DataFrame:
        return read_table(inputs, table, MONTHS, self._loads).set_axis(self.keys, axis=1)

    def total(self, by_class: pd.DataFrame) -> pd.Series[float]:
        return by_class[self.counted].sum(axis=1)

    def only_counted(self, elements: ByElement) -> ByElement:
        return {element: values[self.counted] for element, values in elements.items()}

    def with_total(self, by_class: pd.DataFrame) -> pd.DataFrame:
        return by_class.assign(total=self.total(by_class))


def by_season(monthly: pd.DataFrame) -> pd.DataFrame:
    return monthly.groupby(pd.Index(SEASON_OF)).sum()


def by_month(seasonal: pd.Series[float]) -> pd.Series[float]:
    return seasonal[SEASON_OF].set_axis(MONTHS)


def with_sum(table: pd.DataFrame, row: str) -> pd.DataFrame:
    return pd.concat([table, table.sum().to_frame(row).T])


def with_total(values: pd.Series[float]) -> pd.Series[float]:
    return pd.concat([values, pd.Series({"total": values.sum()})])


def put_elements(out: Results, table: str, elements: ByElement, row: str = "{}") -> None:
    """Rows are "season.element", inside the pattern `row`."""
    for element, values in elements.items():
        out.put_table(table, values, row.format(f"{{}}.{element}"))


def put_lines(out: Results, pattern: str, values: pd.Series[float]) -> None:
    """Figures with no column. `pattern` is the key, with {} for each label."""
    out.update({pattern.format(label): float(value) for label, value in values.items()})


@dataclass(frozen=True)
class Sales:
    """MWh at the meter. `pjm_monthly`, `pjm` and `billing` are by period."""

    mwh: pd.DataFrame
    pjm_monthly: ByElement
    pjm: ByElement
    billing: ByElement


def sales_tables(inputs: Inputs, classes: Classes, out: Results) -> Sales:
    """Tables 1 to 3."""
    monthly = classes.read_months(inputs, "3")
    pjm_monthly = _by_period(monthly, classes.read_months(inputs, "1"))
    billing_monthly = _by_period(
        monthly[classes.time_of_day], read_table(inputs, "2", MONTHS, classes.time_of_day)
    )
    sales = Sales(
        mwh=by_season(monthly),
        pjm_monthly=pjm_monthly,
        pjm={period: by_season(mwh) for period, mwh in pjm_monthly.items()},
        billing={period: by_season(mwh) for period, mwh in billing_monthly.items()},
    )
    out.put_table("3", classes.with_total(with_sum(monthly, "total")[classes.counted]))
    out.put_table("3", classes.with_total(with_sum(sales.mwh, "annual")))
    for period in PERIODS:
        out.put_table("3", sales.pjm[period][classes.counted], f"{{}}.pjm.{period}")
        out.put_table("3", sales.billing[period], f"{{}}.billing.{period}")
    return sales


def _by_period(mwh: pd.DataFrame, peak_share: pd.DataFrame) -> ByElement:
    return {"on_peak": mwh * peak_share, "off_peak": mwh * (1 - peak_share)}


@dataclass(frozen=True)
class Energy:
    """Energy by PJM period, in $1000 and in $/MWh. "all" has an annual row too."""

    cost: ByElement
    price: ByElement
    system_cost: float
    system_price: float


def energy_costs(
    classes: Classes, sales: Sales, prices: pd.DataFrame, expansion: pd.Series[float] | float
) -> Energy:
    """`prices` has a row for each month and a column for each period."""
    cost = {
        period: by_season(mwh.mul(prices[period], axis=0)) * expansion / 1000
        for period, mwh in sales.pjm_monthly.items()
    }
    cost["all"] = with_sum(cost["on_peak"] + cost["off_peak"], "annual")
    mwh = sales.pjm | {"all": with_sum(sales.mwh, "annual")}
    price = {element: divided(cost[element] * 1000, mwh[element]) for element in cost}
    system_cost = classes.total(cost["all"])["annual"]
    system_price = divided(system_cost * 1000, classes.total(mwh["all"])["annual"])
    return Energy(cost, price, system_cost, system_price)


@dataclass(frozen=True)
class Obligations:
    """MW by class, the calendar by season, and the dollar cost of capacity by both."""

    generation: pd.Series[float]
    transmission: pd.Series[float]
    total_generation: float
    total_transmission: float
    days: pd.Series[float]
    months: pd.Series[float]
    capacity_price: pd.Series[float]
    capacity_cost: pd.DataFrame
    transmission_price: float


def obligations_table(
    inputs: Inputs,
    classes: Classes,
    table: str,
    capacity_price: pd.Series[float],
    transmission_price: float,
    out: Results,
) -> Obligations:
    generation = classes.read_row(inputs, f"{table}/gen_obl")
    transmission = classes.read_row(inputs, f"{table}/trans_obl")
    days = read_row(inputs, f"{table}/days", SEASONS)
    months = read_row(inputs, f"{table}/months", SEASONS)
    obligations = Obligations(
        generation=generation,
        transmission=transmission,
        total_generation=generation[classes.counted].sum(),
        total_transmission=transmission[classes.counted].sum(),
        days=days,
        months=months,
        capacity_price=capacity_price,
        capacity_cost=outer(capacity_price * days, generation),
        transmission_price=transmission_price,
    )
    out[f"{table}/gen_obl/total"] = obligations.total_generation
    out[f"{table}/trans_obl/total"] = obligations.total_transmission
    out[f"{table}/days/total"] = days.sum()
    out[f"{table}/months/total"] = months.sum()
    out[f"{table}/full_load"] = obligations.total_generation * 24 * days.sum()
    out.put_table(table, obligations.capacity_cost[classes.counted], "capacity_cost.{}")
    out.put_row("assumptions/gen_cost", capacity_price)
    out.put_row("assumptions/months", months)
    out["assumptions/trans_cost"] = transmission_price
    return obligations


def per_mwh_table(
    table: str, obligations: Obligations, mwh: pd.DataFrame, out: Results
) -> tuple[pd.DataFrame, pd.Series[float]]:
    """Generation, by season and for the year, and transmission, for the classes of `mwh`."""
    keys = mwh.columns
    generation = divided(
        with_sum(obligations.capacity_cost[keys], "annual"), with_sum(mwh, "annual")
    )
    transmission = divided(
        obligations.transmission[keys] * obligations.transmission_price, mwh.sum()
    )
    out.put_table(table, generation, "gen.{}")
    out.put_row(f"{table}/trans", transmission)
    return generation, transmission


def outer(rows: pd.Series[float], columns: pd.Series[float]) -> pd.DataFrame:
    """Each row's figure times each column's."""
    return pd.DataFrame(rows.to_numpy()[:, None] * columns.to_numpy(), rows.index, columns.index)


def put_totalled(
    out: Results, table: str, row: str, classes: Classes, amounts: pd.DataFrame
) -> pd.Series[float]:
    """Records amounts by season and class with their totals, and returns each season's total."""
    out.put_table(table, with_sum(classes.with_total(amounts), "total"), row)
    return classes.total(amounts)


def seasonal_cost_table(
    table: str, classes: Classes, cost: pd.DataFrame, out: Results
) -> pd.Series[float]:
    """Costs, and each season's share of them. Returns each season's total."""
    every = classes.with_total(cost)
    for season in SEASONS:
        out.put_row(f"{table}/share.{season}", divided(every.T[season], every.sum()))
    return put_totalled(out, table, "cost.{}", classes, cost)


@dataclass(frozen=True)
class DeliveryYear:
    """One Table A: its auctions, and those among them that have a true-up."""

    table: str
    true_up_table: str
    auctions: list[str]
    true_ups: list[str]


def delivery_years(settings: Settings) -> list[DeliveryYear]:
    """The year of the rates, and then the illustrative years."""
    first = settings["year"]
    return [
        DeliveryYear(
            table="A" if year == first else f"A-{year}",
            true_up_table=f"true-up-{year}",
            auctions=[str(a) for a in range(year - settings["auctions"] + 1, year + 1)],
            true_ups=[str(a) for a in settings["true_ups"].get(str(year), [])],
        )
        for year in range(first, first + settings["illustrative_years"] + 1)
    ]


def true_up_table(
    inputs: Inputs,
    year: DeliveryYear,
    tranches: pd.DataFrame,
    generation_mw: float,
    node_mwh: float,
    out: Results,
) -> pd.Series[float]:
    """The capacity true-up in $/MWh, for every auction of the year (0 where it has none).

    `tranches` has a row for each auction, and the columns "own" and "all".
    """
    if not year.true_ups:
        return pd.Series(0.0, year.auctions)
    table = year.true_up_table
    # The days are given once for the page, or once for each auction.
    days = inputs.get(f"{table}/5", read_row(inputs, f"{table}/5", year.true_ups))
    zonal, proxy = (read_row(inputs, f"{table}/{line}", year.true_ups) for line in (1, 2))
    zonal = zonal.fillna(zonal[min(year.true_ups)])  # one delivery year has one price
    out.put_row(f"{table}/1", zonal)
    own, everyone = tranches["own"][year.true_ups], tranches["all"][year.true_ups]
    gap = zonal - proxy
    annual_cost = gap * generation_mw * days
    share = divided(own, everyone)
    cost, usage = annual_cost * share, share * node_mwh
    per_mwh = rounded(divided(cost, usage), 2)
    lines = {3: gap, 4: generation_mw, 5: days, 6: annual_cost, 7: own, 8: everyone, 9: share}
    lines |= {10: cost, 11: node_mwh, 12: usage, 13: per_mwh}
    out.put_table(table, pd.DataFrame(lines).T)
    return per_mwh.reindex(year.auctions, fill_value=0.0)


def scaled(rates: ByElement, factor: pd.Series[float], places: int) -> ByElement:
    """Every rate times its season's factor, rounded."""
    return {e: rounded(rate.mul(factor[rate.index], axis=0), places) for e, rate in rates.items()}


def blanked(table: pd.DataFrame, rows: list[str], columns: list[str]) -> pd.DataFrame:
    """Without the cells at which these rows and columns cross."""
    table = table.copy()
    table.loc[rows, columns] = float("nan")
    return table


def tariff_lines(rates: ByElement) -> pd.DataFrame:
    """Rates as a tariff lists them: a row for each "class.element", a column for each season."""
    lines = []
    for element, rate in rates.items():
        # Blocks are a summer matter. In winter both take the all-hours rate.
        seasonal = pd.concat([rate, rates["all"][rate.columns][1:]]) if element in BLOCKS else rate
        lines.append(seasonal.T.add_suffix(f".{element}", axis=0))
    return pd.concat(lines).drop([f"{key}.all" for key in rates["block_1"].columns])


def with_tax(inputs: Inputs, key: str, tax: float, places: int) -> float:
    """An optional tariff rate with sales tax; 0 when it is blank."""
    return rounded(inputs.get(key, 0.0) * (1 + tax), places)
