"""The orders in which a template's beats can be listed."""

from enum import Enum

import numpy as np

from workstation.model.arrays import Floats, Ints


class Order(Enum):
    TIME = "In order of time"
    PREMATURITY = "Most premature first"
    SHORTEST = "Shortest interval first"
    LONGEST = "Longest interval first"
    UNLIKENESS = "Least alike first"


def by_timing(rows: Ints, rr_s: Floats, order: Order) -> Ints:
    """Only a run's first beat is premature, so the shortest intervals are what gathers a run."""
    match order:
        case Order.PREMATURITY:
            return rows[np.argsort(rr_s[rows] / rr_s[np.maximum(rows - 1, 0)], kind="stable")]
        case Order.SHORTEST:
            return rows[np.argsort(rr_s[rows], kind="stable")]
        case Order.LONGEST:
            return rows[np.argsort(-rr_s[rows], kind="stable")]
    return rows
