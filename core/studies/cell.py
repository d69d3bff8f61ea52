"""The paper's multi-user study: users in one cell, and their rates under RZF at each downtilt."""

from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.correlation.plan import Accuracy
from core.deployment.users import GroundUsers, UserSpectrum, held_by_spectra, spectra_towards
from core.lazy import lazy
from core.numerics.stopping import MonteCarloOptions, unreached_warnings
from core.power.columns import Spectra
from core.propagation.budget import LinkBudget, UserLinks
from core.studies.tilts import TiltSweep
from core.system.evaluate.bias import sweep_bias_warnings
from core.system.evaluate.single_cell import RzfRates, RzfStudy
from core.tables import TableCache
from core.warnings import ResultWarning
from core.work import Work


@dataclass(frozen=True)
class CellRates:
    sweep: list[RzfRates]
    best_downtilt_deg: float
    warnings: tuple[ResultWarning, ...]


@dataclass(frozen=True, eq=False)
class CellStudy:
    """Users have equal power and perfect CSI."""

    array: AntennaArray
    spectrum: UserSpectrum
    users: GroundUsers
    budget: LinkBudget
    tilts: TiltSweep
    regularization: float | None
    drawing: MonteCarloOptions
    """At each downtilt."""
    accuracy: Accuracy

    @lazy
    def links(self) -> UserLinks:
        return self.budget.links(self.users)

    @lazy
    def _spectra(self) -> Spectra:
        return spectra_towards(self.spectrum, self.links.zenith, self.links.azimuth, "users.{}".format)

    def _at(self, downtilt_deg: float) -> RzfStudy:
        batch = CorrelationBatch(self.tilts.tilted(self.array, downtilt_deg), self._spectra, accuracy=self.accuracy)
        snr = 10 ** (self.links.snr_db / 10)
        return RzfStudy(batch, {}, snr, np.ones(len(snr)), np.zeros(len(snr)), self.regularization, False, self.drawing)

    def work(self) -> Work:
        spectra = Work(peak_memory=held_by_spectra(self.spectrum, len(self.users.x)))
        return self._at(self.tilts.steepest).work().repeated(len(self.tilts.downtilts_deg)) + spectra

    def rates(self, tables: TableCache) -> CellRates:
        sweep = [self._at(downtilt).rates(tables) for downtilt in self.tilts.downtilts_deg]
        means = [float(point.bits.mean()) for point in sweep]
        warnings = self.links.warnings + tuple(each for point in sweep for each in point.input_warnings)
        biased = sweep_bias_warnings(self.tilts.downtilts_deg, [point.biased_users for point in sweep])
        warnings += unreached_warnings(self.drawing, [point.achieved for point in sweep])
        return CellRates(sweep, self.tilts.best(means), warnings + biased + self.tilts.warnings(means))
