"""The paper's multi-user study: users in one cell, and their rates under RZF at each downtilt."""

from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.downlink.bias import sweep_bias_notices
from core.downlink.study import RzfRates, RzfStudy
from core.lazy import lazy
from core.notices import Notice
from core.numerics.sampling import Simulation
from core.power.spectra import Spectrum
from core.studies.budget import LinkBudget, UserLinks
from core.studies.placement import GroundUsers, UserSpectrum, held_by_spectra, spectrum_towards, typical_spectrum
from core.studies.tilts import TiltSweep
from core.tables import TableCache
from core.work import Work


@dataclass(frozen=True)
class CellRates:
    sweep: list[RzfRates]
    best_downtilt_deg: float
    notices: tuple[Notice, ...]


@dataclass(frozen=True, eq=False)
class CellStudy:
    """Users have equal power and perfect CSI."""

    array: AntennaArray
    spectrum: UserSpectrum
    users: GroundUsers
    budget: LinkBudget
    tilts: TiltSweep
    regularization: float | None
    simulation: Simulation | None

    @lazy
    def links(self) -> UserLinks:
        return self.budget.links(self.users)

    @lazy
    def _spectra(self) -> list[Spectrum]:
        directions = zip(self.links.zenith.tolist(), self.links.azimuth.tolist(), strict=True)
        return [spectrum_towards(self.spectrum, *each, f"users.{index}") for index, each in enumerate(directions)]

    def _served(self, batch: CorrelationBatch) -> RzfStudy:
        snr = 10 ** (self.links.snr_db / 10)
        return RzfStudy(
            batch, {}, snr, np.ones(len(snr)), np.zeros(len(snr)), self.regularization, False, self.simulation
        )

    def work(self) -> Work:
        count = len(self.users.x)
        typical = CorrelationBatch(self.tilts.typical(self.array), [typical_spectrum(self.spectrum)], copies=count)
        spectra = Work(held=held_by_spectra(self.spectrum, count))
        return self._served(typical).work().repeated(len(self.tilts.downtilts_deg)) + spectra

    def rates(self, tables: TableCache) -> CellRates:
        arrays = (self.tilts.tilted(self.array, downtilt) for downtilt in self.tilts.downtilts_deg)
        sweep = [self._served(CorrelationBatch(array, self._spectra)).rates(tables) for array in arrays]
        best = self.tilts.best([float(point.solution.rates.mean()) for point in sweep])
        notices = self.links.notices + tuple(each for point in sweep for each in point.input_notices)
        biased = sweep_bias_notices(self.tilts.downtilts_deg, [point.biased_users for point in sweep])
        return CellRates(sweep, best, notices + biased)
