"""A hand method for one simple span, as a workbook with live formulas."""

from tccfem.io.export.workbook.corrected import corrected_page
from tccfem.io.export.workbook.gamma import gamma_page

PAGES = {"corrected": corrected_page, "gamma": gamma_page}
