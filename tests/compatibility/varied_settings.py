"""Random settings of every kind that release 1.0 took, for each of its methods."""

from datetime import date, timedelta
from itertools import count

FUNCTIONS = (
    *("transmission", "primary_demand", "primary_customer"),
    *("secondary_demand", "secondary_customer", "other_customer"),
)


class Settings:
    """`draw` is a seeded Random. Each method gives a `[settings]` section, lists included."""

    def __init__(self, draw):
        self.draw, self.serial = draw, count(1)

    def of(self, method):
        return getattr(self, method.replace("-", "_"))()

    def maybe(self, chance=0.5):
        return self.draw.random() < chance

    def named(self, least, most):
        numbers = [next(self.serial) for _ in range(self.draw.randint(least, most))]
        return [{"key": f"k{n}_x", "name": f"Name {n}X"} for n in numbers]

    def bgs(self):
        year, auctions, later = (self.draw.randint(*r) for r in ((2005, 2060), (1, 4), (0, 2)))
        true_ups = {
            str(y): [a for a in range(y - auctions + 1, y + 1) if self.maybe()]
            for y in range(year, year + later + 1)
            if self.maybe(0.7)
        }
        classes = self.named(1, 7)
        for one in classes:
            kinds = ["", "time_of_day", "summer_blocks", "demand"]
            one |= {kind: True for kind in [self.draw.choice(kinds)] if kind}
        return {
            "year": year,
            "auctions": auctions,
            "illustrative_years": later,
            "true_ups": true_ups,
            "classes": classes,
        }

    def reco(self):
        settings = self.bgs()
        classes, seasons = settings["classes"], ["summer", "winter"]
        if (hosts := [c["key"] for c in classes if "demand" not in c]) and self.maybe():
            second = self.named(1, 1)[0] | {"time_of_day": True, "load_of": self.draw.choice(hosts)}
            classes.insert(self.draw.randint(0, len(classes)), second)
        as_filed = {"capacity_at_obligation_cost": self.maybe()}
        for slip, kind in (("adder_share", "time_of_day"), ("energy_only_cost", "demand")):
            if (keys := [c["key"] for c in classes if kind in c]) and self.maybe():
                where = {"rate_class": self.draw.choice(keys), "season": self.draw.choice(seasons)}
                as_filed[slip] = where
        if self.maybe():
            as_filed["gross_losses"] = self.draw.choice(seasons)
        return settings | {
            "transmission_in_bid": self.maybe(),
            "round_transmission_rate": self.maybe(),
            "demand_blocks": self.named(0, 2),
            "demand_charge_places": self.draw.randint(1, 4),
            "as_filed": as_filed,
        }

    def pseg(self):
        settings, pools = self.bgs(), self.named(0, 2)
        for one in settings["classes"]:
            if len(one) == 2 and pools and self.maybe(0.7):
                one["pool"] = self.draw.choice(pools)["key"]
            elif "demand" in one and self.maybe():
                one["time_of_day"] = True
        return settings | {
            "pools": pools,
            "unpriced_schedules": [s | {"demand": self.maybe()} for s in self.named(0, 2)],
            "transmission_charges": self.named(0, 3),
        }

    def acos_whitepaper(self):
        return {
            "lines": [line["name"] for line in self.named(4, 4)],
            "rate_class": self.named(1, 1)[0]["name"],
            "utilities": [u | {"classes": self.named(1, 3)} for u in self.named(1, 3)],
        }

    def acos_study(self):
        lines = [f"{300 + at} {line['name']}" for at, line in enumerate(self.named(1, 6))]
        used = {f: [line for line in lines if self.maybe()] or lines[:1] for f in FUNCTIONS}
        return {"classes": self.named(1, 4), "lines": lines, **used, FUNCTIONS[1]: lines}

    def period(self, longest, metered):
        start = date(2018, 1, 1) + timedelta(self.draw.randrange(3000))
        days = self.draw.choice([1, 2, 9, self.draw.randint(1, longest)])
        return {"start": start, "end": start + timedelta(days), "metered": metered}

    def rge_supply(self):
        period, periods = self.period(70, False), self.named(1, 3)
        for at, one in enumerate(periods[:-1]):
            days = self.draw.choice([["weekday"], ["weekday", "saturday", "sunday"]])
            hours = [{"days": days, "start": 7 + 6 * at, "end": 13 + 6 * at}]
            one |= {"hours": hours, "on_peak": at == 0 or self.maybe()}
        days = [period["start"] + timedelta(n) for n in range(71)]
        months = {f"{day:%B %Y}" if self.maybe(0.9) else f"{day:%B}" for day in days}
        return {
            "period": period,
            "time_periods": periods,
            "holidays": days[1:2] * self.maybe(),
            "capacity_months": sorted(months),
            "capability_years": [str(days[0].year + n) for n in (-1, 0, 1)],
        }

    def ciep(self):
        return {
            "period": self.period(100, self.maybe()),
            "loss_factor": self.draw.choice(["entered", "derived"]),
            "capacity_includes_tax": self.maybe(),
            "transmission": [basis for basis in ("kw", "kwh") if self.maybe()],
            "dcfc": self.maybe(),
            "longest_month": self.draw.randint(31, 45),
        }

    def reconciliation(self):
        costs = self.named(1, 4)
        for cost in costs[1:]:
            cost |= {"only": self.draw.choice(["rscp", "ciep"])} if self.maybe() else {}
        return {
            "start": date(self.draw.randint(2005, 2060), self.draw.choice([2, 5, 8, 11]), 1),
            "quarters": self.draw.randint(1, 6),
            "capped": self.maybe(),
            "interest": self.draw.choice(["treasury", "entered"]),
            "costs": costs,
        }
