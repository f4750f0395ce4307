"""Compares two files of the CLI's JSON: python same_fronts.py A B."""

import json
import sys
from pathlib import Path

import numpy as np


def fronts(path):
    answers = [json.loads(row) for row in Path(path).read_text().splitlines()]
    assert answers and all(a["complete"] for a in answers)
    return [np.array([p.get("costs") or (p["risk"], p["length"]) for p in a["paths"]]) for a in answers]


pairs = list(zip(fronts(sys.argv[1]), fronts(sys.argv[2]), strict=True))
for a, b in pairs:
    for these, those in [(a, b), (b, a)]:
        assert (these[:, None] <= those + 1e-9).all(2).any(0).all()
print(f"{len(pairs)} fronts of {sum(len(a) for a, _ in pairs)} paths agree")
