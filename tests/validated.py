"""The validation, which has no inputs and is slow, made once for all the tests that read it."""

from functools import cache

from tccfem.studies.lab.validate import validate

validated = cache(validate)
