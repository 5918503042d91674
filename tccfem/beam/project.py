"""Whose calculation it is."""

from dataclasses import dataclass

from tccfem.beam.keys import check_fields, key
from tccfem.beam.kinds import TEXT
from tccfem.beam.values import require

LONGEST = 200  # letters, so that the fields leave room for the decision on the report's first page


@dataclass(frozen=True, kw_only=True)
class Project:
    """The fields at the head of the report. They change no result."""

    name: str | None = key(TEXT, "The building or the job")
    number: str | None = key(TEXT, "The job's number")
    author: str | None = key(TEXT, "Who made the calculation")
    checker: str | None = key(TEXT, "Who checks it")
    date: str | None = key(TEXT, "As it is to be printed")
    revision: str | None = key(TEXT, "Of the calculation")

    def __post_init__(self) -> None:
        check_fields(self)
        for name, text in vars(self).items():
            require(len(text or "") <= LONGEST, f"must have at most {LONGEST} letters", name)
