"""Running CalculiX on an exported deck, and reading what it prints."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np


def run_deck(deck: Path, threads: int = 1) -> int:
    """Returns the number of equations that it solved."""
    cores = dict.fromkeys(("OMP_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), str(threads))
    done = subprocess.run(
        ["ccx", deck.stem],
        cwd=deck.parent,
        env=os.environ | cores,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode or "*ERROR" in done.stdout or "Job finished" not in done.stdout:
        raise RuntimeError(done.stdout[-2000:])
    return int(re.findall(r"number of equations\s+(\d+)", done.stdout)[0])


def printed(deck: Path) -> dict[str, np.ndarray]:
    """Each printed set: rows of a node's label and its three displacements."""
    blocks = re.split(r"displacements .* for set (\w+) .*", deck.with_suffix(".dat").read_text())
    return {
        name: np.loadtxt(text.splitlines(), ndmin=2)
        for name, text in zip(blocks[1::2], blocks[2::2], strict=True)
    }


def watched(deck: Path) -> tuple[float, float]:
    """Where the deck prints a section, and the mean deflection of its nodes."""
    x = re.findall(r"section at x = (\S+)", deck.read_text())[0]
    return float(x), -float(printed(deck)["WATCHED"][:, 3].mean())


def mean_deflections(deck: Path) -> np.ndarray:
    """Of each beam's lowest part, in the middle of the longest span."""
    return -printed(deck)["MEAN"][:, 3]


def nodal_stresses(deck: Path) -> tuple[np.ndarray, np.ndarray]:
    """From the results file: nodes' labels, and their stresses xx, yy, zz, xy, yz and zx."""
    block = deck.with_suffix(".frd").read_text().split(" -4  STRESS")[1].split("\n -3")[0]
    lines = [line for line in block.splitlines() if line.startswith(" -1")]
    stresses = [[float(line[start : start + 12]) for start in range(13, 85, 12)] for line in lines]
    return np.array([int(line[3:13]) for line in lines]), np.array(stresses)
