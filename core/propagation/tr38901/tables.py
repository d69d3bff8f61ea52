"""The figures of TR 38.901's Table 7.5-6, from `tables.json`. Release 19 lists only what differs from release 16."""

import json
import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from core.numerics.arrays import Floats

PARAMETERS = ("SF", "K", "DS", "ASD", "ASA", "ZSD", "ZSA")
"""The large-scale parameters, in the order in which they are mixed: shadowing, Rice factor, and five spreads."""


class State(IntEnum):
    """Which row of the tables a link takes."""

    LOS = 0
    NLOS = 1
    O2I = 2


class Law(NamedTuple):
    """constant + slope · lg(offset + f), with the frequency f in GHz."""

    constant: float
    slope: float
    offset: float

    def at(self, frequency: float) -> float:
        return self.constant + self.slope * math.log10(self.offset + frequency)


@dataclass(frozen=True, eq=False)
class Row:
    """Angles are in degrees, distances in metres, and levels in dB."""

    laws: dict[str, tuple[Law, Law]]
    """The mean and the deviation of K, and of the logarithm of each spread but ZSD. DS is in seconds."""
    xpr: tuple[float, float]
    """The mean and the deviation."""
    shadowing: tuple[float, float]
    """The deviation before the breakpoint, and beyond it."""
    clusters: int
    delay_ratio: float
    """r_τ."""
    cluster_shadowing: float
    cluster_ds: Law
    """In ns."""
    cluster_asd: float
    cluster_asa: float
    cluster_zsa: float
    azimuth_scale: float
    """C_φ, without a direct ray."""
    zenith_scale: float
    """C_θ, likewise."""
    distances: dict[str, float]
    """The correlation distance of each of `PARAMETERS` that the row has."""
    mixing: Floats
    """The Cholesky factor of their cross-correlations."""

    @property
    def xpr_db(self) -> float:
        """One ratio for all rays: the inverse of the mean of 1 / X, where X is log-normal."""
        mean, deviation = self.xpr
        return mean - deviation**2 * math.log(10) / 20


@cache
def rows_of(table: str, release: int) -> dict[State, Row]:
    releases, rows = json.loads(files(__package__).joinpath("tables.json").read_text()), {}
    for state, figures in releases["16"][table].items():
        figures = figures | releases[str(release)].get(table, {}).get(state, {})
        laws = {name: tuple(Law(*each) for each in figures.pop(name)) for name in PARAMETERS if name in figures}
        parsed = {"cluster_ds": Law(*figures["cluster_ds"]), "mixing": np.linalg.cholesky(figures.pop("correlations"))}
        rows[State[state.upper()]] = Row(**figures | parsed | {"laws": laws})
    return rows
