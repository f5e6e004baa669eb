"""An audit's faults as JUnit XML, which CI servers display."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from workbook_builder.common.reporting import one_line
from workbook_builder.review.comparison import Fault


def junit_bytes(workbook: str, faults: Sequence[Fault], report: str) -> bytes:
    """A failed test for each fault, or one passed test when there is none."""
    name = one_line(workbook)
    counts = {"tests": str(len(faults) or 1), "failures": str(len(faults)), "errors": "0"}
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts, name=name)
    for fault in faults:
        title = one_line(f"{fault.cell} {fault.key}")
        test = SubElement(suite, "testcase", classname=name, name=title)
        failure = SubElement(test, "failure", type=fault.kind, message=one_line(fault.found))
        failure.text = one_line(str(fault))
    if not faults:
        SubElement(suite, "testcase", classname=name, name="verify")
    SubElement(suite, "system-out").text = report
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))
