from datetime import date
from zipfile import ZipFile

import pytest

from tests.market.reading import FIGURES, JULY, figures, read_usage
from workbook_builder.cases.market import green_button
from workbook_builder.common.clock import billing_hours
from workbook_builder.common.errors import InputError

START = int(billing_hours(*JULY)[0].timestamp())
ROOT = "https://utility.example/espi/1_1/resource"


def entry(kind, body, title="", **links):
    tags = "".join(
        f'<link rel="{rel}" href="{ROOT}/{href}"/>'
        for rel, hrefs in links.items()
        for href in hrefs.split()
    )
    content = f"<content><e:{kind}>{body}</e:{kind}></content>"
    return f"<entry>{tags}<title>{title}</title>{content}</entry>"


def readings(values, seconds=3600, start=START):
    return "".join(
        f"<e:IntervalReading><e:cost>9</e:cost><e:timePeriod><e:duration>{seconds}</e:duration>"
        f"<e:start>{start + n * seconds}</e:start></e:timePeriod><e:value>{value}</e:value>"
        "</e:IntervalReading>"
        for n, value in enumerate(values)
    )


def point(number, service=0):
    body = f"<e:ServiceCategory><e:kind>{service}</e:kind></e:ServiceCategory>"
    here = f"UsagePoint/{number}"
    return [
        entry("UsagePoint", body, f"{number} Elm St", self=here, related=f"{here}/MeterReading")
    ]


def channel(number, name, body, **codes):
    codes = {
        "accumulationBehaviour": 4,
        "flowDirection": 1,
        "powerOfTenMultiplier": 3,
        "uom": 72,
    } | codes
    kind = "".join(f"<e:{tag}>{code}</e:{tag}>" for tag, code in codes.items())
    up, blocks = f"UsagePoint/{number}/MeterReading", f"MeterReading/{name}/IntervalBlock"
    return [
        entry(
            "MeterReading", "", self=f"MeterReading/{name}", up=up, related=f"{blocks} Type/{name}"
        ),
        entry("ReadingType", kind, self=f"Type/{name}"),
        entry("IntervalBlock", body, self=f"Block/{name}", up=blocks),
    ]


def feed(*parts, order=1):
    entries = "".join([text for part in parts for text in part][::order])
    return [
        f'<feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">{entries}</feed>'
    ]


USED = channel(1, "a", readings(FIGURES))


@pytest.mark.parametrize(("power", "scale"), [(3, 1), (0, 1000), (-3, 10**6), (1, 100)])
def test_the_multiplier_scales_watt_hours(save, power, scale):
    used = channel(1, "a", readings([n * scale for n in FIGURES]), powerOfTenMultiplier=power)
    assert figures(read_usage(save(feed(point(1), used), "a.xml"), *JULY)) == FIGURES


@pytest.mark.parametrize("form", ["in order", "reversed", "without links", "zipped"])
def test_only_delivered_electricity_is_read(save, form):
    lines = feed(
        point(2, service=1),
        channel(2, "gas", readings([7] * 24), uom=169),
        point(1),
        channel(1, "out", readings([2] * 24), flowDirection=19),
        channel(1, "kw", readings([99] * 24), uom=38),
        channel(1, "dial", readings(range(500, 524)), accumulationBehaviour=1),
        channel(1, "day", readings([516], 86400)),
        USED,
        order=-1 if form == "reversed" else 1,
    )
    path = save([lines[0].replace("<link ", "<x ")] if form == "without links" else lines, "a.xml")
    if form == "zipped":
        with ZipFile(path := path.with_suffix(".zip"), "w") as archive:
            archive.writestr("a.xml", lines[0])
    assert figures(read_usage(path, *JULY)) == FIGURES
    assert sum(figures(read_usage(path, *JULY, exports="net"))) == 468


def test_several_usage_points_need_a_choice(save):
    path = save(feed(point(2), channel(2, "b", readings([1] * 24)), point(1), USED), "a.xml")
    with pytest.raises(InputError, match=r"2 meters.*--meter.*1 Elm St"):
        read_usage(path, *JULY)
    for meter in ("1 Elm St", "usage point 2"):
        usage = read_usage(path, *JULY, meter=meter)
        assert (figures(usage), "Elm" in usage.source) == (FIGURES, False)


def test_intervals_may_change_length_and_span_a_clock_change(save):
    period = date(2024, 11, 3), date(2024, 11, 4)
    start = int(billing_hours(*period)[0].timestamp())
    body = readings([4] * 10, start=start) + readings([1] * 60, 900, start + 36000)
    path = save(feed(point(1), channel(1, "a", body)), "a.xml")
    assert figures(read_usage(path, *period)) == [4] * 25


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (feed(point(1), channel(1, "a", readings(FIGURES), flowDirection=19)), "holds exports"),
        (feed(point(1), channel(1, "a", readings(FIGURES), uom=38)), "holds demand"),
        (feed(point(1), channel(1, "a", readings(FIGURES), dataQualifier=8)), "peak demand"),
        (feed(point(1), channel(1, "a", readings(FIGURES), uom=73)), "not in watt-hours"),
        (feed(point(1, service=1), USED), "gas or water"),
        (feed(point(1), channel(1, "a", readings([516], 86400))), "whole days"),
        (feed(point(1), channel(1, "a", readings(["x"] * 24))), "reading 1: 'x' is not a number"),
        (feed(point(1), channel(1, "a", readings(FIGURES), powerOfTenMultiplier=99)), "'99' is"),
        (feed(point(1), USED[2:]), "nothing says which unit"),
        (feed(point(1)), "no interval readings"),
        ([feed(point(1), USED)[0][:-90]], "damaged or cut short"),
        (['<!DOCTYPE feed [<!ENTITY a "b">]><feed>&a;</feed>'], "XML entities"),
    ],
)
def test_faults_are_named(save, lines, message):
    with pytest.raises(InputError, match=message):
        read_usage(save(lines, "a.xml"), *JULY)


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS", "MAX_TABLE_CELLS"])
def test_xml_has_the_limits_of_a_table(save, monkeypatch, limit):
    monkeypatch.setattr(green_button, limit, 20)
    with pytest.raises(InputError, match="limit of 20"):
        read_usage(save(feed(point(1), USED), "a.xml"), *JULY)
