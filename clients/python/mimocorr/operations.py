"""A method for each operation of the service. `make openapi` writes this file."""

# fmt: off
from collections.abc import Iterable, Mapping
from typing import Literal, cast

from numpy.typing import ArrayLike

from mimocorr import blocks, results
from mimocorr.transport import File, Transport
from mimocorr.values import Complexes, Rows, Untyped


class Operations(Transport):

    def correlation(self, *, bs: blocks.LinkEnd | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None) -> results.CorrelationResult:
        """The correlation matrices R_BS and R_MS.

        Args:
            bs: The base station.
            ms: The mobile station.
            include: What to return for each end. Default: `matrix`. File routes always hold the matrix alone.
        """
        return self._result(results.CorrelationResult, '/v1/correlation', {'bs': bs, 'ms': ms, 'include': include})

    def batch(self, *, array: blocks.AntennaArray | Untyped, spectra: Iterable[blocks.Spectrum | Untyped] | None = None,
            normalize: bool | None = None, include: Iterable[Literal['matrix', 'first_column', 'eigenvalues',
            'positions', 'envelope_correlation']] | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            vary: Iterable[blocks.Column | Untyped] | Mapping[str, ArrayLike] | None = None,
            tolerance: float | None = None) -> results.BatchResult:
        """The correlation of one array under many spectra.

        Args:
            array: The antennas.
            spectra: One for each user.
            normalize: Scale each R so that its trace is the number of ports.
            include: What to return for each spectrum. Default: `matrix`. File routes always hold the matrices alone.
            spectrum: What all users share, in place of `spectra`. A field that is varied need not stand in it.
            vary: Goes with `spectrum`. All lists have one length, and result k has value k of each.
            tolerance: The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10
                stays so.
        """
        return self._result(results.BatchResult, '/v1/correlation/batch', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance})

    def correlation_npz(self, *, bs: blocks.LinkEnd | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None) -> dict[str, Complexes]:
        """A .npz file of complex128: R_BS and R_MS.

        Args:
            bs: The base station.
            ms: The mobile station.
            include: What to return for each end. Default: `matrix`. File routes always hold the matrix alone.
        """
        return cast(dict[str, Complexes], self._file('/v1/correlation/npz', {'bs': bs, 'ms': ms, 'include': include}))

    def correlation_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None) -> bytes:
        """A .mat file of complex128: R_BS and R_MS.

        Args:
            bs: The base station.
            ms: The mobile station.
            include: What to return for each end. Default: `matrix`. File routes always hold the matrix alone.
        """
        return cast(bytes, self._file('/v1/correlation/mat', {'bs': bs, 'ms': ms, 'include': include}))

    def batch_npy(self, *, array: blocks.AntennaArray | Untyped,
            spectra: Iterable[blocks.Spectrum | Untyped] | None = None, normalize: bool | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            vary: Iterable[blocks.Column | Untyped] | Mapping[str, ArrayLike] | None = None,
            tolerance: float | None = None) -> Complexes:
        """A .npy file of complex128: spectra by ports by ports.

        Args:
            array: The antennas.
            spectra: One for each user.
            normalize: Scale each R so that its trace is the number of ports.
            include: What to return for each spectrum. Default: `matrix`. File routes always hold the matrices alone.
            spectrum: What all users share, in place of `spectra`. A field that is varied need not stand in it.
            vary: Goes with `spectrum`. All lists have one length, and result k has value k of each.
            tolerance: The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10
                stays so.
        """
        return cast(Complexes, self._file('/v1/correlation/batch/npy', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance}))

    def batch_mat(self, *, array: blocks.AntennaArray | Untyped,
            spectra: Iterable[blocks.Spectrum | Untyped] | None = None, normalize: bool | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            vary: Iterable[blocks.Column | Untyped] | Mapping[str, ArrayLike] | None = None,
            tolerance: float | None = None) -> bytes:
        """A .mat file of complex128: R, of ports by ports by spectra.

        Args:
            array: The antennas.
            spectra: One for each user.
            normalize: Scale each R so that its trace is the number of ports.
            include: What to return for each spectrum. Default: `matrix`. File routes always hold the matrices alone.
            spectrum: What all users share, in place of `spectra`. A field that is varied need not stand in it.
            vary: Goes with `spectrum`. All lists have one length, and result k has value k of each.
            tolerance: The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10
                stays so.
        """
        return cast(bytes, self._file('/v1/correlation/batch/mat', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance}))

    def scf(self, *, spectrum: blocks.Spectrum | Untyped, pattern: blocks.AntennaPattern | Untyped | None = None,
            axis: Literal['x', 'y', 'z'] | None = None, distances_wavelengths: ArrayLike,
            series_terms: int | None = None) -> results.ScfResult:
        """The spatial correlation function against distance.

        Args:
            spectrum: Where the power comes from.
            pattern: The pattern of both antennas. Isotropic if left out.
            axis: The axis along which they are apart.
            distances_wavelengths: How far apart, of either sign.
            series_terms: The paper's N₀: sum Theorem 1 and cut it there. For the axis y. Left out, the answer is exact.
        """
        return self._result(results.ScfResult, '/v1/scf', {'spectrum': spectrum, 'pattern': pattern, 'axis': axis,
            'distances_wavelengths': distances_wavelengths, 'series_terms': series_terms})

    def coefficients(self, *, spectrum: blocks.Spectrum | Untyped,
            pattern: blocks.AntennaPattern | Untyped | None = None, count: int) -> results.CoefficientsResult:
        """The Fourier coefficients of the power azimuth and elevation spectra.

        Args:
            spectrum: In the `azimuth` and `zenith` form.
            pattern: A pattern that is the product of its two cuts. Its gain goes into the zenith's coefficients.
            count: How many orders, from 0.
        """
        return self._result(results.CoefficientsResult, '/v1/coefficients', {'spectrum': spectrum, 'pattern': pattern,
            'count': count})

    def profiles(self, *, array: blocks.AntennaArray | Untyped, spectrum: blocks.Spectrum | Untyped,
            sphere: bool | None = None) -> results.ProfilesResult:
        """Spectrum and pattern against angle, for plotting.

        Args:
            array: Its pattern and orientation count. Of `fields`, the mean power over the ports is shown.
            spectrum: Where the power comes from.
            sphere: Also return the pattern over the whole sphere.
        """
        return self._result(results.ProfilesResult, '/v1/profiles', {'array': array, 'spectrum': spectrum,
            'sphere': sphere})

    def link(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            include: Iterable[Literal['covariance', 'terms']] | None = None,
            lag: blocks.Lag | Untyped | None = None) -> results.LinkResult:
        """The mean and the covariance of a link.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            include: What to return beside the mean. Default: `covariance`. File routes always hold the mean and the
                covariance.
            lag: Gives the mean at (f + Δf, t + Δt), and the covariance of W there with W at (f, t), which is not
                Hermitian.
        """
        return self._result(results.LinkResult, '/v1/link', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag})

    def link_npz(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            include: Iterable[Literal['covariance', 'terms']] | None = None,
            lag: blocks.Lag | Untyped | None = None) -> dict[str, Complexes]:
        """A .npz file of complex128: H_mean, and the covariance R.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            include: What to return beside the mean. Default: `covariance`. File routes always hold the mean and the
                covariance.
            lag: Gives the mean at (f + Δf, t + Δt), and the covariance of W there with W at (f, t), which is not
                Hermitian.
        """
        return cast(dict[str, Complexes], self._file('/v1/link/npz', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag}))

    def link_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            include: Iterable[Literal['covariance', 'terms']] | None = None,
            lag: blocks.Lag | Untyped | None = None) -> bytes:
        """A .mat file of complex128: H_mean, and the covariance R.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            include: What to return beside the mean. Default: `covariance`. File routes always hold the mean and the
                covariance.
            lag: Gives the mean at (f + Δf, t + Δt), and the covariance of W there with W at (f, t), which is not
                Hermitian.
        """
        return cast(bytes, self._file('/v1/link/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag}))

    def mutual_information(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            snr_db: ArrayLike, outage_probabilities: ArrayLike | None = None, power_allocation: Literal['equal',
            'waterfilling'] | None = None, monte_carlo: blocks.LinkMonteCarlo | Untyped | None = None,
            simulate: blocks.Simulate | Untyped | None = None) -> results.MutualInformationResult:
        """The mean, spread and outage of the mutual information.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            snr_db: Total transmit power over noise, 1/σ², for each point.
            outage_probabilities: Probabilities for which to give the outage rate.
            power_allocation: Equal power on every port, or water-filling on the statistics.
            monte_carlo: Also simulate.
            simulate: Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`.
        """
        return self._result(results.MutualInformationResult, '/v1/mutual-information', {'bs': bs,
            'bs_matrix': bs_matrix, 'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array,
            'link': link, 'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile,
            'motion': motion, 'snr_db': snr_db, 'outage_probabilities': outage_probabilities,
            'power_allocation': power_allocation, 'monte_carlo': monte_carlo, 'simulate': simulate})

    def channels(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            realizations: int, seed: int | None = None, paths: int | None = None) -> results.ChannelsResult:
        """Random channel matrices.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            realizations: How many channels to draw.
            seed: Any 64-bit integer. The same seed gives the same channels.
            paths: Draw the paper's parametric channel with this many paths. Left out, Gaussian entries.
        """
        return self._result(results.ChannelsResult, '/v1/channels', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths})

    def channels_npy(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            realizations: int, seed: int | None = None, paths: int | None = None) -> Complexes:
        """A .npy file of complex128: realizations by MS ports by BS ports.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            realizations: How many channels to draw.
            seed: Any 64-bit integer. The same seed gives the same channels.
            paths: Draw the paper's parametric channel with this many paths. Left out, Gaussian entries.
        """
        return cast(Complexes, self._file('/v1/channels/npy', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths}))

    def channels_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            realizations: int, seed: int | None = None, paths: int | None = None) -> bytes:
        """A .mat file of complex128: H, of MS ports by BS ports by realizations.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            realizations: How many channels to draw.
            seed: Any 64-bit integer. The same seed gives the same channels.
            paths: Draw the paper's parametric channel with this many paths. Left out, Gaussian entries.
        """
        return cast(bytes, self._file('/v1/channels/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths}))

    def time_frequency(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint',
            'space']] | None = None) -> results.TimeFrequencyResult:
        """The correlation across subcarriers and symbols.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            subcarriers: How many lags in frequency, from 0.
            subcarrier_spacing_khz: Needed for more than one subcarrier.
            symbols: How many lags in time, from 0.
            symbol_period_us: With the cyclic prefix. Needed for more than one symbol.
            include: What to return beside the two vectors. File routes always hold the matrices of frequency, time and
                space.
        """
        return self._result(results.TimeFrequencyResult, '/v1/time-frequency', {'bs': bs, 'bs_matrix': bs_matrix,
            'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link,
            'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion,
            'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us, 'include': include})

    def time_frequency_npz(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint',
            'space']] | None = None) -> dict[str, Complexes]:
        """A .npz file: R_frequency, R_time, R_BS and R_MS, and the mean_power by which each is divided.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            subcarriers: How many lags in frequency, from 0.
            subcarrier_spacing_khz: Needed for more than one subcarrier.
            symbols: How many lags in time, from 0.
            symbol_period_us: With the cyclic prefix. Needed for more than one symbol.
            include: What to return beside the two vectors. File routes always hold the matrices of frequency, time and
                space.
        """
        return cast(dict[str, Complexes], self._file('/v1/time-frequency/npz', {'bs': bs, 'bs_matrix': bs_matrix,
            'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link,
            'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion,
            'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us, 'include': include}))

    def time_frequency_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint',
            'space']] | None = None) -> bytes:
        """A .mat file: R_frequency, R_time, R_BS and R_MS, and the mean_power by which each is divided.

        Args:
            bs: The base station, which transmits.
            bs_matrix: R_BS, in place of `bs`.
            ms: The mobile station.
            ms_matrix: R_MS, in place of `ms`.
            bs_array: The base station's antennas, for a joint `link`.
            ms_array: The mobile station's antennas, for a joint `link`.
            link: Clusters and a line of sight between `bs_array` and `ms_array`, in place of two ends.
            preset: A 3GPP test matrix, in place of any arrays.
            mean_matrix: A known part of H, of MS ports by BS ports. It is added as it is to the fading of two ends or a
                `preset`.
            delay_profile: The delays of two ends or a `preset`. Left out, there is one tap at 0.
            motion: Of the mobile station. Left out, nothing moves.
            subcarriers: How many lags in frequency, from 0.
            subcarrier_spacing_khz: Needed for more than one subcarrier.
            symbols: How many lags in time, from 0.
            symbol_period_us: With the cyclic prefix. Needed for more than one symbol.
            include: What to return beside the two vectors. File routes always hold the matrices of frequency, time and
                space.
        """
        return cast(bytes, self._file('/v1/time-frequency/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'subcarriers': subcarriers,
            'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols, 'symbol_period_us': symbol_period_us,
            'include': include}))

    def rzf_sinr(self, *, array: blocks.AntennaArray | Untyped | None = None, users: Iterable[blocks.RzfUser | Untyped],
            normalize: bool | None = None, regularization: float | None = None,
            optimize_regularization: bool | None = None, monte_carlo: blocks.MonteCarlo | Untyped | None = None,
            tolerance: float | None = None, simulate: blocks.Simulate | Untyped | None = None) -> results.RzfResult:
        """Each user's SINR under regularised zero forcing.

        Args:
            array: The base station's antennas; needed if any user has a spectrum.
            users: The users.
            normalize: Scale each R that comes from a spectrum so that its trace is the number of ports.
            regularization: ζ. Default: users over ports.
            optimize_regularization: Choose the ζ of the highest sum rate, in place of `regularization`.
            monte_carlo: Also simulate.
            tolerance: The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10
                stays so.
            simulate: Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`.
        """
        return self._result(results.RzfResult, '/v1/rzf-sinr', {'array': array, 'users': users, 'normalize': normalize,
            'regularization': regularization, 'optimize_regularization': optimize_regularization,
            'monte_carlo': monte_carlo, 'tolerance': tolerance, 'simulate': simulate})

    def cell(self, *, array: blocks.AntennaArray | Untyped, spectrum: blocks.Spectrum | Untyped,
            downtilts_deg: ArrayLike | None = None, bs_height_m: float | None = None, carrier_ghz: float | None = None,
            tx_power_dbm: float | None = None, noise_dbm: float | None = None, shadow_fading_db: float | None = None,
            path_loss: Literal['itu_uma', 'tr38901_uma', 'tr38901_umi', 'tr38901_rma'] | None = None,
            line_of_sight: bool | None = None, regularization: float | None = None,
            monte_carlo: blocks.MonteCarlo | Untyped | None = None, tilt: Literal['electrical',
            'mechanical'] | None = None, tolerance: float | None = None,
            simulate: blocks.Simulate | Untyped | None = None, users: Iterable[blocks.CellUser | Untyped] | None = None,
            drop: blocks.Drop | Untyped | None = None) -> results.CellResult:
        """The rates in a cell at each downtilt.

        Args:
            array: The base station's antennas. The antenna gain is the pattern's.
            spectrum: For a user at azimuth 0°, zenith 90°. Each mean moves with the user; a `cdl` mean left out is the
                user's.
            downtilts_deg: Each replaces the `downtilt_deg` that `tilt` chooses. Default: the array's own.
            bs_height_m: Default: 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`; or a scenario's own.
            carrier_ghz: The carrier frequency.
            tx_power_dbm: The total transmit power.
            noise_dbm: The noise power at a user.
            shadow_fading_db: A fixed loss for every user.
            path_loss: The path-loss model.
            line_of_sight: Which of the model's two formulas.
            regularization: ζ. Default: the users of a base station or sector over its ports.
            monte_carlo: Also simulate.
            tilt: Which downtilt is swept: the pattern's, or the orientation's, which turns any pattern.
            tolerance: The error allowed in an entry of R, over its mean power. Default 1e-6, but 1e-3 for a `tabulated`
                or `sphere` pattern or for `fields`, which leaves the rates good to 0.01 bit.
            simulate: Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`.
            users: Where the users are.
            drop: Random users, in place of `users`.
        """
        return self._result(results.CellResult, '/v1/cell', {'array': array, 'spectrum': spectrum,
            'downtilts_deg': downtilts_deg, 'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db,
            'path_loss': path_loss, 'line_of_sight': line_of_sight, 'regularization': regularization,
            'monte_carlo': monte_carlo, 'tilt': tilt, 'tolerance': tolerance, 'simulate': simulate, 'users': users,
            'drop': drop})

    def multicell_sinr(self, *, pilot_gain_db: float | None = None, precoder: Literal['rzf', 'mr'] | None = None,
            beam_scaling: Literal['per_user', 'total'] | None = None,
            array: blocks.AntennaArray | Untyped | None = None, users: Iterable[blocks.MulticellUser | Untyped],
            normalize: bool | None = None, regularization: float | None = None,
            monte_carlo: blocks.MonteCarlo | Untyped | None = None, tolerance: float | None = None,
            simulate: blocks.Simulate | Untyped | None = None) -> results.MulticellResult:
        """Each user's SINR in a network whose links are given.

        Args:
            pilot_gain_db: Channels are MMSE estimates from shared pilots, heard at this gain: pilot length times uplink
                power, over a sector's power. Left out, `csi_error` applies.
            precoder: Regularised zero forcing, or maximum ratio: the estimate itself.
            beam_scaling: `per_user`: each beam's mean power is its user's share. `total`: a sector's beams are scaled
                together.
            array: The antennas of every sector; needed if any link has a spectrum.
            users: The users.
            normalize: Scale each R that comes from a spectrum so that its trace is the number of ports.
            regularization: ζ. Default: each sector's users over ports. `mr` ignores it.
            monte_carlo: Also simulate.
            tolerance: The error allowed in an entry of R, over its mean power. Default 1e-6. What is cheap at 1e-10
                stays so.
            simulate: Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`.
        """
        return self._result(results.MulticellResult, '/v1/multicell-sinr', {'pilot_gain_db': pilot_gain_db,
            'precoder': precoder, 'beam_scaling': beam_scaling, 'array': array, 'users': users, 'normalize': normalize,
            'regularization': regularization, 'monte_carlo': monte_carlo, 'tolerance': tolerance, 'simulate': simulate})

    def network(self, *, array: blocks.AntennaArray | Untyped, spectrum: blocks.Spectrum | Untyped | None = None,
            downtilts_deg: ArrayLike | None = None, bs_height_m: float | None = None, carrier_ghz: float | None = None,
            tx_power_dbm: float | None = None, noise_dbm: float | None = None, shadow_fading_db: float | None = None,
            path_loss: Literal['itu_uma', 'tr38901_uma', 'tr38901_umi', 'tr38901_rma'] | None = None,
            line_of_sight: bool | None = None, regularization: float | None = None,
            monte_carlo: blocks.MonteCarlo | Untyped | None = None, tilt: Literal['electrical',
            'mechanical'] | None = None, tolerance: float | None = None,
            simulate: blocks.Simulate | Untyped | None = None, pilot_gain_db: float | None = None,
            precoder: Literal['rzf', 'mr'] | None = None, beam_scaling: Literal['per_user', 'total'] | None = None,
            hexagonal: blocks.Hexagonal | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, csi_error: float | None = None,
            shadowing_std_db: float | None = None, shadowing_seed: int | None = None,
            scenario: blocks.Scenario | Untyped | None = None) -> results.NetworkResult:
        """The rates in a network at each downtilt.

        Args:
            array: The base station's antennas. The antenna gain is the pattern's.
            spectrum: Needed without a `scenario`. For a user at azimuth 0°, zenith 90°. Each mean moves with the user;
                a `cdl` mean left out is the user's.
            downtilts_deg: Each replaces the `downtilt_deg` that `tilt` chooses. Default: the array's own.
            bs_height_m: Default: 25, but 10 for `tr38901_umi` and 35 for `tr38901_rma`; or a scenario's own.
            carrier_ghz: The carrier frequency.
            tx_power_dbm: The total transmit power.
            noise_dbm: The noise power at a user.
            shadow_fading_db: A fixed loss for every user. Default: 6, but 0 with a `scenario`.
            path_loss: The path-loss model.
            line_of_sight: Which of the model's two formulas.
            regularization: ζ. Default: the users of a base station or sector over its ports.
            monte_carlo: Also simulate.
            tilt: Which downtilt is swept: the pattern's, or the orientation's, which turns any pattern.
            tolerance: The error allowed in an entry of R, over its mean power. Default 1e-6, but 1e-3 for a `tabulated`
                or `sphere` pattern or for `fields`, which leaves the rates good to 0.01 bit.
            simulate: Return the rates of the real, finite system in place of the formula's. Not with `monte_carlo`.
            pilot_gain_db: Channels are MMSE estimates from shared pilots, heard at this gain: pilot length times uplink
                power, over a sector's power. Left out, `csi_error` applies.
            precoder: Regularised zero forcing, or maximum ratio: the estimate itself.
            beam_scaling: `per_user`: each beam's mean power is its user's share. `total`: a sector's beams are scaled
                together.
            hexagonal: A regular layout. Default with a `scenario`: its own.
            sectors: Your own layout, in place of `hexagonal`. It has no wrap-around.
            users: Where the users are.
            drop: Random users, in place of `users`.
            csi_error: τ of every user, without pilots: 0 is perfect knowledge of the channel and 1 is none.
            shadowing_std_db: Of log-normal shadowing: one draw for each site and user, the same at every downtilt.
            shadowing_seed: Any 64-bit integer.
            scenario: In place of `spectrum`, `path_loss`, `line_of_sight` and the shadowing. It also has a layout of
                its own.
        """
        return self._result(results.NetworkResult, '/v1/network', {'array': array, 'spectrum': spectrum,
            'downtilts_deg': downtilts_deg, 'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db,
            'path_loss': path_loss, 'line_of_sight': line_of_sight, 'regularization': regularization,
            'monte_carlo': monte_carlo, 'tilt': tilt, 'tolerance': tolerance, 'simulate': simulate,
            'pilot_gain_db': pilot_gain_db, 'precoder': precoder, 'beam_scaling': beam_scaling, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'csi_error': csi_error,
            'shadowing_std_db': shadowing_std_db, 'shadowing_seed': shadowing_seed, 'scenario': scenario})

    def scenario(self, *, scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None,
            include: Iterable[Literal['clusters']] | None = None) -> results.ScenarioResult:
        """Each user's strongest links in a 3GPP scenario.

        Args:
            scenario: Which scenario.
            hexagonal: A regular layout. Default: the scenario's own.
            sectors: Your own layout, in place of `hexagonal`. A sector's downtilt is electrical, or mechanical if the
                pattern has no tilt to steer.
            users: Where the users are.
            drop: Random users, in place of `users`.
            carrier_ghz: The carrier frequency.
            bs_height_m: Default: the scenario's own.
            tx_power_dbm: The total transmit power of a sector.
            noise_dbm: The noise power at a user.
            array: The antennas of every sector. Default: one isotropic port.
            ms_array: The antennas of every user, in the global frame. The files then hold R_MS; it changes nothing
                else.
            strongest: How many sectors to list for each user.
            include: With `clusters`, each link has its `link`. File routes ignore it.
        """
        return self._result(results.ScenarioResult, '/v1/scenario', {'scenario': scenario, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array,
            'strongest': strongest, 'include': include})

    def scenario_npz(self, *, scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None, include: Iterable[Literal['clusters']] | None = None) -> dict[str, Complexes]:
        """A .npz file: R_BS of users by strongest by ports by ports, direct_BS, loss_db, sector, and perhaps R_MS.

        Args:
            scenario: Which scenario.
            hexagonal: A regular layout. Default: the scenario's own.
            sectors: Your own layout, in place of `hexagonal`. A sector's downtilt is electrical, or mechanical if the
                pattern has no tilt to steer.
            users: Where the users are.
            drop: Random users, in place of `users`.
            carrier_ghz: The carrier frequency.
            bs_height_m: Default: the scenario's own.
            tx_power_dbm: The total transmit power of a sector.
            noise_dbm: The noise power at a user.
            array: The antennas of every sector. Default: one isotropic port.
            ms_array: The antennas of every user, in the global frame. The files then hold R_MS; it changes nothing
                else.
            strongest: How many sectors to list for each user.
            include: With `clusters`, each link has its `link`. File routes ignore it.
        """
        return cast(dict[str, Complexes], self._file('/v1/scenario/npz', {'scenario': scenario, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array,
            'strongest': strongest, 'include': include}))

    def scenario_mat(self, *, scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None, include: Iterable[Literal['clusters']] | None = None) -> bytes:
        """A .mat file: R_BS of ports by ports by strongest by users, direct_BS, loss_db, sector, and perhaps R_MS.

        Args:
            scenario: Which scenario.
            hexagonal: A regular layout. Default: the scenario's own.
            sectors: Your own layout, in place of `hexagonal`. A sector's downtilt is electrical, or mechanical if the
                pattern has no tilt to steer.
            users: Where the users are.
            drop: Random users, in place of `users`.
            carrier_ghz: The carrier frequency.
            bs_height_m: Default: the scenario's own.
            tx_power_dbm: The total transmit power of a sector.
            noise_dbm: The noise power at a user.
            array: The antennas of every sector. Default: one isotropic port.
            ms_array: The antennas of every user, in the global frame. The files then hold R_MS; it changes nothing
                else.
            strongest: How many sectors to list for each user.
            include: With `clusters`, each link has its `link`. File routes ignore it.
        """
        return cast(bytes, self._file('/v1/scenario/mat', {'scenario': scenario, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array,
            'strongest': strongest, 'include': include}))

    def read_msi(self, file: File, *, horizontal_direction: Literal['clockwise', 'counterclockwise'] | None = None,
            vertical_origin: Literal['horizon', 'zenith'] | None = None) -> results.MsiResult:
        """Read a Planet/MSI pattern file.

        Args:
            file: Its path, or its content.
            horizontal_direction: The way that the file's horizontal angle runs, seen from above.
            vertical_origin: Where the file's vertical angle is 0. Default: `horizon`, unless the cut is plainly an
                omni's from `zenith`.
        """
        return self._result(results.MsiResult, '/v1/patterns/msi', {'horizontal_direction': horizontal_direction,
            'vertical_origin': vertical_origin}, file)

    def read_pattern(self, file: File, *, horizontal_direction: Literal['clockwise', 'counterclockwise'] | None = None,
            vertical_origin: Literal['horizon', 'zenith'] | None = None, frequency_mhz: float | None = None,
            block: int | None = None, boresight: Literal['x', 'z'] | None = None, gain_dbi: float | None = None,
            input_power_w: float | None = None, step_deg: float | None = None) -> results.PatternFileResult:
        """Read an antenna's pattern file, of any known format.

        Args:
            file: Its path, or its content.
            horizontal_direction: The way that the file's horizontal angle runs, seen from above.
            vertical_origin: Where the angle of a vertical cut is 0. A table's elevation needs it, and is positive above
                the `horizon`.
            frequency_mhz: The nearest block is read. Default: the first.
            block: Which set or port, counted from 1, if the file has several at that frequency. In an Atoll table it is
                the row. Default: the first.
            boresight: The file's axis that becomes +x. With `z`, as a patch needs, the solver's positions (x, y, z) are
                (z, y, -x).
            gain_dbi: The peak gain, for a file of relative levels. Default there: 0.
            input_power_w: The incident power, for a file of bare fields such as .ffd. Left out, the field is scaled to
                directivity.
            step_deg: Resample in the nearest step that divides 180, to make the answer smaller.
        """
        return self._result(results.PatternFileResult, '/v1/patterns/file',
            {'horizontal_direction': horizontal_direction, 'vertical_origin': vertical_origin,
            'frequency_mhz': frequency_mhz, 'block': block, 'boresight': boresight, 'gain_dbi': gain_dbi,
            'input_power_w': input_power_w, 'step_deg': step_deg}, file)

    def health(self) -> results.Health:
        """Whether the process is alive."""
        return self._result(results.Health, '/healthz')

    def ready(self) -> results.Readiness:
        """Whether Redis is reachable."""
        return self._result(results.Readiness, '/readyz')

    def limits(self) -> results.Limits:
        """The limits of one request."""
        return self._result(results.Limits, '/v1/limits')

    def metrics(self) -> str:
        """Prometheus metrics."""
        return self._send('/metrics', None).text
