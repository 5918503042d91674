"""Slow results that several files of tests read. Do not ask for one while anything is patched."""

from functools import cache

from tccfem import check, example, load_case
from tccfem.studies.lab.validate import validate

validated = cache(validate)


@cache
def checked(name):
    return check(load_case(example(name)))
