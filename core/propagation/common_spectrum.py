"""Links that all have one angular spectrum, centred on their user, and an SNR from a path-loss model."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core.antenna.array import AntennaArray
from core.chunks import chunks
from core.correlation.batch import CorrelationBatch
from core.correlation.plan import Accuracy
from core.deployment.sectors import SectorGroup
from core.numerics.arrays import Bools, Floats, Integers, indices_by_key, objects
from core.power.angles import Angles
from core.power.cdl import CdlEnd
from core.power.columns import Component, JointDensities, SeparableSpectra, Spectra
from core.power.spectra import Density, Rays, Spectrum, VonMisesFisher
from core.propagation.ground import Candidate, GroundLinks, MeanGains
from core.propagation.paths import PathLossTable
from core.system.association import TIE, Association
from core.system.links import SectorLinks
from core.system.network import Network
from core.tables import TableCache
from core.warnings import ResultWarning

_MINOR_TOLERANCE = 2e-5
"""Mean gains and minor links need no more than this tolerance. It keeps the rates within 1e-4 of the exact ones."""

_STRONGEST_MINOR_LINK = 1e4
"""A link that does not serve is minor up to this β over the noise, which keeps its error far below the noise."""

_TIE_TOLERANCES = 5e-5, 1e-6
"""A near tie is settled at these tolerances in turn. The first decides most ties, with far smaller tables."""

_ROUGH_TOLERANCE = 0.3
"""A first look at the mean gains only tells how exact each must be."""

_DOUBLES_AT_ONCE = 3e6
"""The links of several sectors are summed together, within this memory. Those that fall back then share work."""

GAINS_AT_ONCE = 500_000
"""The mean gains of this many links are found together. Their spectra and their plan take about 150 MB."""

_LEAST_PORT_GAIN = 1e-30
"""This stands for the gain of weights that are all zero."""

CommonSpectrum = Spectrum | CdlEnd
"""The spectrum of a user at azimuth 0 on the horizon. A CDL model that states no mean is centred on the user."""


_Part = tuple[AntennaArray, Integers]
"""An array, and the indices of some of the sectors or candidates that have it."""


def _moved_zenith(mean: float, user_zenith: Floats) -> Floats:
    return np.asarray(np.clip(mean - math.pi / 2 + user_zenith, 0, math.pi))


def _moved(share: float, density: Density | Rays, cross_polar: float, zenith: Floats, azimuth: Floats) -> Component:
    assert isinstance(density, Density), "only a density with a mean can be moved"
    rows = np.arange(len(zenith)), np.full(len(zenith), share), cross_polar
    azimuth = density.azimuth.mean + azimuth
    zenith = _moved_zenith(density.zenith.mean, zenith)
    if isinstance(density, VonMisesFisher):
        means = zip(azimuth.tolist(), zenith.tolist(), strict=True)
        return JointDensities(*rows, objects([VonMisesFisher(*mean, density.kappa) for mean in means]))
    return SeparableSpectra(*rows, Angles.of([density.azimuth]).at(azimuth), Angles.of([density.zenith]).at(zenith))


def spectra_towards(spectrum: CommonSpectrum, zenith: Floats, azimuth: Floats, name: Callable[[int], str]) -> Spectra:
    """Return the `spectrum` moved to a user in each direction, in radians. Warnings call each by its `name`."""
    if isinstance(spectrum, CdlEnd):
        mean = math.pi / 2 if spectrum.zenith_mean is None else spectrum.zenith_mean
        rays = spectrum.centred_on(_moved_zenith(mean, zenith), (spectrum.azimuth_mean or 0) + azimuth)
        return Spectra(rays, np.ones(len(zenith)), name)
    components = [
        _moved(share, density, spectrum.cross_polar, zenith, azimuth) for share, density in spectrum.components
    ]
    return Spectra(components, np.full(len(zenith), spectrum.power), name)


def _port_gain(array: AntennaArray) -> float:
    """Return the factor by which weights or coupling raise the effect of an error in the elements' R."""
    return 1.0 if array.port_map is None else max(array.port_map.power_gain, _LEAST_PORT_GAIN)


def _batch(array: AntennaArray, spectra: Spectra, tolerance: float) -> CorrelationBatch:
    """Return a batch with one tolerance for every pattern, since none of its matrices is published."""
    return CorrelationBatch(array, spectra, accuracy=Accuracy(tolerance, tolerance))


def _weakest_case(gains: Floats, candidates: Sequence[Candidate]) -> tuple[Floats, Floats]:
    """Return each user's strongest gain and the sum of its others, if each sector has the weakest of its rows.

    `gains` has the shape (candidates, users), and each result (users,).
    """
    strongest, others = np.zeros((2, gains.shape[1]))
    for rows in indices_by_key(each.sector for each in candidates).values():
        weakest = gains[rows].min(axis=0)
        others += np.minimum(strongest, weakest)
        strongest = np.maximum(strongest, weakest)
    return strongest, others


def _too_close_to_call(gains: Floats, errors: Floats, tolerance: float) -> Bools:
    """Return the links that may or may not be their user's strongest, and that this `tolerance` would make surer.

    The arguments and the result have the shape (sectors, users).
    """
    rivals = (gains + errors >= (gains - errors).max(axis=0) * (1 - TIE)) & (gains > 0)
    is_last = tolerance == _TIE_TOLERANCES[-1]
    return np.asarray(rivals & (rivals.sum(axis=0) > 1) & (errors > (0 if is_last else tolerance * gains)))


@dataclass(frozen=True, eq=False)
class CommonSpectrumLinks(GroundLinks):
    """Most links of a network are *minor*: they do not serve, and need not be as exact as those that serve.

    The engine's tolerance is relative to a link's own power plus a *background*. A link that does not serve gets its
    share of the user's interference plus noise as that background.
    """

    paths: PathLossTable
    spectrum: CommonSpectrum
    tolerance: float

    _ORIGIN = "from sector {}, "
    """A warning about a sector's paths begins with this."""

    @property
    def warnings(self) -> tuple[ResultWarning, ...]:
        by_sector = sorted(self.paths.out_of_range.items())
        faults = (self._ORIGIN.format(self.sectors.label(k)) + fault for k, found in by_sector for fault in found)
        return tuple(ResultWarning("outside_model_range", f"{f}; the formula is used all the same") for f in faults)

    def gains_batch(self, array: AntennaArray, spectra: Spectra) -> CorrelationBatch:
        return _batch(array.collapsed(), spectra, max(self.tolerance, _MINOR_TOLERANCE))

    def links_batch(self, array: AntennaArray, spectra: Spectra) -> CorrelationBatch:
        return _batch(array, spectra, self.tolerance)

    def _spectra(self, sectors: Integers, users: Integers) -> tuple[Spectra, Floats]:
        """Return the spectra and the SNRs of pairs of a sector and a user. The arguments broadcast to the SNRs."""
        zenith, azimuth, snr = self.paths.between(sectors, users)
        sectors, users = np.broadcast_arrays(sectors, users)

        def name(link: int) -> str:
            return f"users.{users.flat[link]} from sector {self.sectors.label(int(sectors.flat[link]))}"

        return spectra_towards(self.spectrum, zenith.ravel(), azimuth.ravel(), name), snr

    def _interference_share(self, interference: Floats, noise: float) -> Floats:
        """Return one minor link's share of each user's `interference` plus `noise`. Shape (users,).

        The errors of different links have independent signs, so they add as the root of their number.
        """
        return (np.clip(interference, 0, _STRONGEST_MINOR_LINK * noise) + noise) / math.sqrt(len(self.sectors))

    def _parts(self, arrays: Sequence[AntennaArray]) -> Iterator[_Part]:
        """Yield each distinct array with its indices in `arrays`. Many indices are split, to bound the memory."""
        for same in indices_by_key(map(id, arrays)).values():
            for some in chunks(len(same), GAINS_AT_ONCE / len(self.users)):
                yield arrays[same[0]], np.array(same[some])

    def _rough_gains(self, parts: Sequence[_Part], sector_of_row: Integers, tables: TableCache) -> Floats:
        gains = np.empty((len(sector_of_row), len(self.users)))
        for array, rows in parts:
            spectra, snr = self._spectra(sector_of_row[rows, None], np.arange(len(self.users)))
            rough, _ = _batch(array.unmapped().collapsed(), spectra, _ROUGH_TOLERANCE).powers(tables)
            gains[rows] = _port_gain(array) * snr * rough.reshape(snr.shape)
        return gains

    def mean_gains(self, candidates: Sequence[Candidate], tables: TableCache, with_all_gains: bool) -> MeanGains:
        """Return gains that are found twice: roughly, to tell how exact each must be, and then that exactly."""
        sector_of_row, users = np.array([each.sector for each in candidates]), np.arange(len(self.users))
        parts = list(self._parts([each.array for each in candidates]))
        errors = np.zeros((len(candidates), len(users)))
        gains = np.zeros(errors.shape) if with_all_gains else self._rough_gains(parts, sector_of_row, tables)
        strongest, interference = _weakest_case(gains, candidates)
        share = self._interference_share(interference, noise=1)
        for array, rows in reversed(parts):  # the latest tables are the likeliest to be in the cache
            spectra, snr = self._spectra(sector_of_row[rows, None], users)
            if not with_all_gains:
                background = np.where(gains[rows] >= strongest, 0, share)  # a link that may serve gets none
                spectra = spectra.with_background((background / snr / _port_gain(array)).ravel())
            powers = self.gains_batch(array, spectra).powers(tables)
            gains[rows], errors[rows] = (snr * each.reshape(snr.shape) for each in powers)
        return MeanGains(gains, errors)

    def settled(self, gains: MeanGains, tables: TableCache) -> Floats:
        """Return the mean gains, with those that are too close to call computed again more exactly."""
        values, errors = gains
        assert errors is not None
        for tolerance in _TIE_TOLERANCES:
            uncertain = np.empty(values.shape, bool)
            for users in chunks(len(self.users), GAINS_AT_ONCE / len(values)):
                uncertain[:, users] = _too_close_to_call(values[:, users], errors[:, users], tolerance)
            for array, members in self._parts([sector.array for sector in self.sectors.listed]):
                rows, close = np.nonzero(uncertain[members])
                if len(close):
                    spectra, snr = self._spectra(members[rows], close)
                    batch = CorrelationBatch(array.collapsed(), spectra, accuracy=Accuracy(tolerance))
                    values[members[rows], close], errors[members[rows], close] = snr * np.array(batch.powers(tables))
        return values

    def _background(self, members: Integers, network: Network) -> Floats:
        """Return the background that brings each minor link to the minor links' tolerance. Shape (members, users)."""
        all_gains, serves = network.association.known_gains, network.association.serves
        noise = network.lowest_noise
        floor: Floats | float = noise / math.sqrt(max(len(self.sectors), len(self.users)))
        if network.transmission.sectors_act_alone:  # only then do the mean gains tell a user's interference
            floor = self._interference_share(all_gains.sum(axis=0, where=~serves), noise)
        gains = all_gains[members]
        background = max(1, _MINOR_TOLERANCE / self.tolerance) * (gains + floor) - gains
        return np.where(~serves[members] & (gains <= _STRONGEST_MINOR_LINK * noise), background, 0)

    def group_links(self, group: SectorGroup, network: Network) -> Iterator[SectorLinks]:
        users = np.arange(len(self.users))
        spectra, snr = self._spectra(group.members[:, None], users)
        background = self._background(group.members, network) / snr / _port_gain(group.array)
        batch = self.links_batch(group.array, spectra.with_background(background.ravel()))
        count = len(users)
        for some in chunks(len(group.members), _DOUBLES_AT_ONCE / batch.peak_memory_of(count)):
            stack = batch.stack(network.tables, slice(some.start * count, some.stop * count))
            for index, (sector, sector_snr) in enumerate(zip(group.members[some].tolist(), snr[some], strict=True)):
                yield SectorLinks(sector, users, sector_snr, stack[index * count : (index + 1) * count])


class CellLinks(CommonSpectrumLinks):
    """A cell is a network of one sector. It has no sector to choose and no minor links."""

    _ORIGIN = ""

    def links_batch(self, array: AntennaArray, spectra: Spectra) -> CorrelationBatch:
        return CorrelationBatch(array, spectra, accuracy=Accuracy(self.tolerance))

    def association(self, tables: TableCache, with_all_gains: bool = False) -> Association:
        return Association.cellular(np.zeros(len(self.users), int))

    def sector_links(self, network: Network) -> Iterator[SectorLinks]:
        zenith, azimuth, snr = self.paths.between(np.zeros(1, int), np.arange(len(self.users)))
        spectra = spectra_towards(self.spectrum, zenith, azimuth, "users.{}".format)
        batch = self.links_batch(self.sectors.listed[0].array, spectra)
        yield SectorLinks(0, np.arange(len(snr)), snr, batch.stack(network.tables))
