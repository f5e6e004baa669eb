"""PG&E's rate base and results of operations, as a method for workbook-builder."""

import workbook_builder as wb
from pge_grc.declarations import declare
from pge_grc.reference import calculate
from pge_grc.settings import RateCase

METHOD = wb.Method("pge-grc", declare, calculate, RateCase)
