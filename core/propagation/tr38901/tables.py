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

LARGE_SCALE_NAMES = ("SF", "K", "DS", "ASD", "ASA", "ZSD", "ZSA")
"""The large-scale parameters are the shadow fading, the Rice factor, the delay spread, and the azimuth and zenith
spreads of departure and of arrival. They are cross-correlated in this order."""


class Condition(IntEnum):
    """The propagation condition picks a link's column of the table. O2I is outdoor to indoor."""

    LOS = 0
    NLOS = 1
    O2I = 2


class FrequencyLaw(NamedTuple):
    """A figure is constant + slope · lg(offset + f), with the frequency f in GHz."""

    constant: float
    slope: float
    offset: float

    def at(self, frequency: float) -> float:
        return self.constant + self.slope * math.log10(self.offset + frequency)


@dataclass(frozen=True, eq=False)
class Parameters:
    """One column of the table. Angles are in degrees, distances in metres, and levels in dB."""

    laws: dict[str, tuple[FrequencyLaw, FrequencyLaw]]
    """The mean and the deviation of K, and of the logarithm of each spread but ZSD. DS is in seconds."""
    xpr: tuple[float, float]
    """The mean and the deviation of the cross-polarisation ratio."""
    shadowing: tuple[float, float]
    """The deviation before the breakpoint, and that beyond it."""
    clusters: int
    delay_ratio: float
    """The delay scaling parameter r_τ."""
    cluster_shadowing: float
    cluster_ds: FrequencyLaw
    """The delay spread within a cluster, in ns."""
    cluster_asd: float
    cluster_asa: float
    cluster_zsa: float
    azimuth_scale: float
    zenith_scale: float
    """The two scales are the factors C_φ and C_θ for NLOS."""
    distances: dict[str, float]
    """The correlation distance of each large-scale parameter that this column has."""
    mixing: Floats
    """The Cholesky factor of their cross-correlations."""

    @property
    def xpr_db(self) -> float:
        """All rays get this one ratio, the inverse of the mean of 1 / X over the log-normal X."""
        mean, deviation = self.xpr
        return mean - deviation**2 * math.log(10) / 20


@cache
def parameters_of(table: str, release: int) -> dict[Condition, Parameters]:
    releases = json.loads(files(__package__).joinpath("tables.json").read_text())
    columns = {}
    for condition, figures in releases["16"][table].items():
        figures = figures | releases[str(release)].get(table, {}).get(condition, {})
        names = [name for name in LARGE_SCALE_NAMES if name in figures]
        figures["laws"] = {name: tuple(FrequencyLaw(*law) for law in figures.pop(name)) for name in names}
        figures["cluster_ds"] = FrequencyLaw(*figures["cluster_ds"])
        figures["mixing"] = np.linalg.cholesky(figures.pop("correlations"))
        columns[Condition[condition.upper()]] = Parameters(**figures)
    return columns
