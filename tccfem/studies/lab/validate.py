"""The published results, computed again from the case files that ship with the package."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from tccfem.studies.lab.papers import cizmar, jonczyk, karmazinova, tajnik
from tccfem.studies.lab.papers.rows import Row
from tccfem.studies.lab.ribs import Ribs, ribs


@dataclass(frozen=True, eq=False, repr=False)
class Validation:
    """`rows` has each `printed` figure of the papers, with the `computed` one and a `status`.

    `clt_ribs` has the measured stiffnesses of CLT flanges on ribs, which no model can fail.
    """

    rows: list[Row]
    clt_ribs: Ribs

    @property
    def ok(self) -> bool:
        """Whether every row agrees, or is explained."""
        return all(row.status != "differs" for row in self.rows)

    @property
    def counts(self) -> dict[str, int]:
        """How many rows have each status."""
        return dict(Counter(row.status for row in self.rows).most_common())

    def to_dict(self) -> dict[str, Any]:
        """What `validate --json` prints. Each row is in its own `unit`, that of its paper."""
        rows = [{k: v for k, v in asdict(row).items() if k != "decimals"} for row in self.rows]
        return {
            "ok": self.ok,
            "counts": self.counts,
            "rows": rows,
            "clt_ribs": self.clt_ribs.to_dict(),
        }


def validate() -> Validation:
    """Compute every legible result of the four papers, and set it beside the printed one."""
    return Validation(
        [row for paper in (tajnik, karmazinova, cizmar, jonczyk) for row in paper.rows()], ribs()
    )
