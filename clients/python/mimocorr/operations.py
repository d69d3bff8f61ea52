"""This module has a method for each operation of the service. `make openapi` writes this file."""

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
            'envelope_correlation']] | None = None, factor: blocks.Factor | Untyped | None = None,
            precision: Literal['double', 'single'] | None = None) -> results.CorrelationResult:
        """Return the correlation matrices R_BS and R_MS at the two ends of a link.

        Args:
            bs: The array and the spectrum of the base station. Send `bs`, `ms` or both.
            ms: The array and the spectrum of the mobile station. Send `bs`, `ms` or both.
            include: The outputs to return for each end. The default is `matrix`, or none with `factor`. A file ignores
                it.
            factor: This asks for a factor F of each R. A file then holds F_BS and F_MS in place of R_BS and R_MS.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return self._result(results.CorrelationResult, '/v1/correlation', {'bs': bs, 'ms': ms, 'include': include,
            'factor': factor, 'precision': precision})

    def batch(self, *, array: blocks.AntennaArray | Untyped, spectra: Iterable[blocks.Spectrum | Untyped] | None = None,
            normalize: bool | None = None, include: Iterable[Literal['matrix', 'first_column', 'eigenvalues',
            'positions', 'envelope_correlation']] | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            vary: Iterable[blocks.Column | Untyped] | Mapping[str, ArrayLike] | None = None,
            tolerance: float | None = None, factor: blocks.Factor | Untyped | None = None, precision: Literal['double',
            'single'] | None = None) -> results.BatchResult:
        """Return the correlation matrices of one array under many spectra.

        Args:
            array: The antenna array, which is the same for every spectrum.
            spectra: The angular power spectra, such as one for each user. Send either this or `spectrum` with `vary`.
            normalize: Whether to scale each R so that its trace is the number of ports. Default false.
            include: The outputs to return for each spectrum. The default is `matrix`, or none with `factor`. A file
                ignores it.
            spectrum: The spectrum that all results share, in place of `spectra`. A field that `vary` names may be left
                out of it.
            vary: The numbers of `spectrum` that differ between the results. All their lists have the same length, and
                result k takes value k of each.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. A higher value is
                quicker. Default 1e-6. Inputs that are computed to 1e-10 anyway keep that accuracy.
            factor: This asks for a factor F of each R. A file then holds the factors in place of the matrices.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return self._result(results.BatchResult, '/v1/correlation/batch', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance,
            'factor': factor, 'precision': precision})

    def correlation_npz(self, *, bs: blocks.LinkEnd | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, factor: blocks.Factor | Untyped | None = None,
            precision: Literal['double', 'single'] | None = None) -> dict[str, Complexes]:
        """Return R_BS and R_MS, or their factors F_BS and F_MS, as a .npz file.

        Args:
            bs: The array and the spectrum of the base station. Send `bs`, `ms` or both.
            ms: The array and the spectrum of the mobile station. Send `bs`, `ms` or both.
            include: The outputs to return for each end. The default is `matrix`, or none with `factor`. A file ignores
                it.
            factor: This asks for a factor F of each R. A file then holds F_BS and F_MS in place of R_BS and R_MS.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(dict[str, Complexes], self._file('/v1/correlation/npz', {'bs': bs, 'ms': ms, 'include': include,
            'factor': factor, 'precision': precision}))

    def correlation_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, factor: blocks.Factor | Untyped | None = None,
            precision: Literal['double', 'single'] | None = None) -> bytes:
        """Return R_BS and R_MS, or their factors F_BS and F_MS, as a .mat file.

        Args:
            bs: The array and the spectrum of the base station. Send `bs`, `ms` or both.
            ms: The array and the spectrum of the mobile station. Send `bs`, `ms` or both.
            include: The outputs to return for each end. The default is `matrix`, or none with `factor`. A file ignores
                it.
            factor: This asks for a factor F of each R. A file then holds F_BS and F_MS in place of R_BS and R_MS.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(bytes, self._file('/v1/correlation/mat', {'bs': bs, 'ms': ms, 'include': include, 'factor': factor,
            'precision': precision}))

    def batch_npy(self, *, array: blocks.AntennaArray | Untyped,
            spectra: Iterable[blocks.Spectrum | Untyped] | None = None, normalize: bool | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            vary: Iterable[blocks.Column | Untyped] | Mapping[str, ArrayLike] | None = None,
            tolerance: float | None = None, factor: blocks.Factor | Untyped | None = None, precision: Literal['double',
            'single'] | None = None) -> Complexes:
        """Return the matrices or the factors of a batch as a .npy file, of shape (spectra, ports, ports or rank).

        Args:
            array: The antenna array, which is the same for every spectrum.
            spectra: The angular power spectra, such as one for each user. Send either this or `spectrum` with `vary`.
            normalize: Whether to scale each R so that its trace is the number of ports. Default false.
            include: The outputs to return for each spectrum. The default is `matrix`, or none with `factor`. A file
                ignores it.
            spectrum: The spectrum that all results share, in place of `spectra`. A field that `vary` names may be left
                out of it.
            vary: The numbers of `spectrum` that differ between the results. All their lists have the same length, and
                result k takes value k of each.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. A higher value is
                quicker. Default 1e-6. Inputs that are computed to 1e-10 anyway keep that accuracy.
            factor: This asks for a factor F of each R. A file then holds the factors in place of the matrices.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(Complexes, self._file('/v1/correlation/batch/npy', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance,
            'factor': factor, 'precision': precision}))

    def batch_mat(self, *, array: blocks.AntennaArray | Untyped,
            spectra: Iterable[blocks.Spectrum | Untyped] | None = None, normalize: bool | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            vary: Iterable[blocks.Column | Untyped] | Mapping[str, ArrayLike] | None = None,
            tolerance: float | None = None, factor: blocks.Factor | Untyped | None = None, precision: Literal['double',
            'single'] | None = None) -> bytes:
        """Return the matrices R or the factors F of a batch as a .mat file, of shape (ports, ports or rank, spectra).

        Args:
            array: The antenna array, which is the same for every spectrum.
            spectra: The angular power spectra, such as one for each user. Send either this or `spectrum` with `vary`.
            normalize: Whether to scale each R so that its trace is the number of ports. Default false.
            include: The outputs to return for each spectrum. The default is `matrix`, or none with `factor`. A file
                ignores it.
            spectrum: The spectrum that all results share, in place of `spectra`. A field that `vary` names may be left
                out of it.
            vary: The numbers of `spectrum` that differ between the results. All their lists have the same length, and
                result k takes value k of each.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. A higher value is
                quicker. Default 1e-6. Inputs that are computed to 1e-10 anyway keep that accuracy.
            factor: This asks for a factor F of each R. A file then holds the factors in place of the matrices.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(bytes, self._file('/v1/correlation/batch/mat', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance,
            'factor': factor, 'precision': precision}))

    def scf(self, *, spectrum: blocks.Spectrum | Untyped, pattern: blocks.AntennaPattern | Untyped | None = None,
            axis: Literal['x', 'y', 'z'] | None = None, distances_wavelengths: ArrayLike,
            series_terms: int | None = None) -> results.ScfResult:
        """Return the spatial correlation function against the distance between two antennas.

        Args:
            spectrum: The angular power spectrum, before the antenna pattern.
            pattern: The power pattern of both antennas. The default is isotropic.
            axis: The axis along which the two antennas are separated. Default `y`.
            distances_wavelengths: The separations of the two antennas, in wavelengths. They may have either sign.
            series_terms: The order N₀ at which to truncate the series of the paper's Theorem 1. It needs the axis `y`.
                If it is left out, the answer is exact.
        """
        return self._result(results.ScfResult, '/v1/scf', {'spectrum': spectrum, 'pattern': pattern, 'axis': axis,
            'distances_wavelengths': distances_wavelengths, 'series_terms': series_terms})

    def coefficients(self, *, spectrum: blocks.Spectrum | Untyped,
            pattern: blocks.AntennaPattern | Untyped | None = None, count: int) -> results.CoefficientsResult:
        """Return the Fourier coefficients of the power azimuth and elevation spectra.

        Args:
            spectrum: The angular power spectrum, which must have the form with `azimuth` and `zenith`.
            pattern: The power pattern, which must be the product of its two cuts. Its gain goes into the coefficients
                of the zenith. The default is isotropic.
            count: The number of orders to return, starting from order 0.
        """
        return self._result(results.CoefficientsResult, '/v1/coefficients', {'spectrum': spectrum, 'pattern': pattern,
            'count': count})

    def profiles(self, *, array: blocks.AntennaArray | Untyped, spectrum: blocks.Spectrum | Untyped,
            sphere: bool | None = None) -> results.ProfilesResult:
        """Return a spectrum and a pattern against angle, for plotting.

        Args:
            array: The antenna array, whose pattern and orientation are used. If it has `fields`, the pattern is their
                mean power over the ports.
            spectrum: The angular power spectrum, before the antenna pattern.
            sphere: Whether to return the pattern over the whole sphere too. Default false.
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
            include: Iterable[Literal['covariance', 'terms']] | None = None, lag: blocks.Lag | Untyped | None = None,
            precision: Literal['double', 'single'] | None = None) -> results.LinkResult:
        """Return the mean and the covariance of a link's channel matrix.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            include: The outputs to return in addition to the mean. Default `covariance`. A file always holds the mean
                and the covariance.
            lag: A lag in frequency and time. The result then has the mean at (f + Δf, t + Δt), and the covariance
                between the fading there and the fading at (f, t), which is not Hermitian. By default there is no lag.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return self._result(results.LinkResult, '/v1/link', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag, 'precision': precision})

    def link_npz(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            include: Iterable[Literal['covariance', 'terms']] | None = None, lag: blocks.Lag | Untyped | None = None,
            precision: Literal['double', 'single'] | None = None) -> dict[str, Complexes]:
        """Return a link's mean H_mean and covariance R as a .npz file.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            include: The outputs to return in addition to the mean. Default `covariance`. A file always holds the mean
                and the covariance.
            lag: A lag in frequency and time. The result then has the mean at (f + Δf, t + Δt), and the covariance
                between the fading there and the fading at (f, t), which is not Hermitian. By default there is no lag.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(dict[str, Complexes], self._file('/v1/link/npz', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag, 'precision': precision}))

    def link_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            include: Iterable[Literal['covariance', 'terms']] | None = None, lag: blocks.Lag | Untyped | None = None,
            precision: Literal['double', 'single'] | None = None) -> bytes:
        """Return a link's mean H_mean and covariance R as a .mat file.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            include: The outputs to return in addition to the mean. Default `covariance`. A file always holds the mean
                and the covariance.
            lag: A lag in frequency and time. The result then has the mean at (f + Δf, t + Δt), and the covariance
                between the fading there and the fading at (f, t), which is not Hermitian. By default there is no lag.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(bytes, self._file('/v1/link/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag, 'precision': precision}))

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
        """Return the mean, the standard deviation and the outage rates of a link's mutual information.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            snr_db: The SNR of each point in dB: the total transmit power divided by the noise power, which is the
                paper's 1/σ².
            outage_probabilities: The outage probabilities at which to return the outage rate. By default there are
                none.
            power_allocation: The allocation of the transmit power: `equal` (the default) on every port, or
                `waterfilling` on the channel's statistics.
            monte_carlo: This adds a Monte Carlo simulation with a fixed number of realizations, whose results are
                returned beside the deterministic equivalent. By default there is none. It cannot go with `simulate`.
            simulate: This replaces the deterministic equivalent by the rates of the finite system, simulated to a
                target standard error. By default there is no simulation. It cannot go with `monte_carlo`.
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
            realizations: int, seed: int | None = None, paths: int | None = None, precision: Literal['double',
            'single'] | None = None, subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None,
            symbols: int | None = None, symbol_period_us: float | None = None) -> results.ChannelsResult:
        """Return random channel matrices of a link.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            realizations: The number of channel realizations to draw.
            seed: The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and
                NumPy, the same seed gives the same channels. Default 0.
            paths: The number of paths of the paper's parametric channel, which is then drawn. If it is left out, the
                channel has Gaussian entries.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
            subcarriers: The number of subcarriers of each realization. Subcarrier k is k spacings above the carrier. If
                this or `symbols` is sent, a realization is a grid of symbols by subcarriers, and the count that is left
                out is 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier.
            symbols: The number of symbols of each realization, over which the channel follows `motion`. If this and
                `subcarriers` are left out, a realization is a single matrix.
            symbol_period_us: The symbol period in microseconds, including the cyclic prefix. It is required for more
                than one symbol.
        """
        return self._result(results.ChannelsResult, '/v1/channels', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths, 'precision': precision, 'subcarriers': subcarriers,
            'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols, 'symbol_period_us': symbol_period_us})

    def channels_npy(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            realizations: int, seed: int | None = None, paths: int | None = None, precision: Literal['double',
            'single'] | None = None, subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None,
            symbols: int | None = None, symbol_period_us: float | None = None) -> Complexes:
        """Return random channels as a .npy file, of shape (realizations, [symbols, subcarriers,] MS ports, BS ports).

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            realizations: The number of channel realizations to draw.
            seed: The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and
                NumPy, the same seed gives the same channels. Default 0.
            paths: The number of paths of the paper's parametric channel, which is then drawn. If it is left out, the
                channel has Gaussian entries.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
            subcarriers: The number of subcarriers of each realization. Subcarrier k is k spacings above the carrier. If
                this or `symbols` is sent, a realization is a grid of symbols by subcarriers, and the count that is left
                out is 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier.
            symbols: The number of symbols of each realization, over which the channel follows `motion`. If this and
                `subcarriers` are left out, a realization is a single matrix.
            symbol_period_us: The symbol period in microseconds, including the cyclic prefix. It is required for more
                than one symbol.
        """
        return cast(Complexes, self._file('/v1/channels/npy', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths, 'precision': precision, 'subcarriers': subcarriers,
            'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us}))

    def channels_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            realizations: int, seed: int | None = None, paths: int | None = None, precision: Literal['double',
            'single'] | None = None, subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None,
            symbols: int | None = None, symbol_period_us: float | None = None) -> bytes:
        """Return random channels as H in a .mat, of shape (MS ports, BS ports, [subcarriers, symbols,] realizations).

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            realizations: The number of channel realizations to draw.
            seed: The seed of the random numbers, which is any 64-bit integer. With the same releases of mimocorr and
                NumPy, the same seed gives the same channels. Default 0.
            paths: The number of paths of the paper's parametric channel, which is then drawn. If it is left out, the
                channel has Gaussian entries.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
            subcarriers: The number of subcarriers of each realization. Subcarrier k is k spacings above the carrier. If
                this or `symbols` is sent, a realization is a grid of symbols by subcarriers, and the count that is left
                out is 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier.
            symbols: The number of symbols of each realization, over which the channel follows `motion`. If this and
                `subcarriers` are left out, a realization is a single matrix.
            symbol_period_us: The symbol period in microseconds, including the cyclic prefix. It is required for more
                than one symbol.
        """
        return cast(bytes, self._file('/v1/channels/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths, 'precision': precision, 'subcarriers': subcarriers,
            'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us}))

    def time_frequency(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint',
            'space']] | None = None, precision: Literal['double',
            'single'] | None = None) -> results.TimeFrequencyResult:
        """Return the correlation of a link across subcarriers and symbols.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            subcarriers: The number of subcarriers, which is the number of lags in frequency from 0. Default 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier.
            symbols: The number of symbols, which is the number of lags in time from 0. Default 1.
            symbol_period_us: The symbol period in microseconds, including the cyclic prefix. It is required for more
                than one symbol.
            include: The outputs to return in addition to the vectors `frequency` and `time`. By default there are none.
                A file always holds the matrices of frequency, time and space.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return self._result(results.TimeFrequencyResult, '/v1/time-frequency', {'bs': bs, 'bs_matrix': bs_matrix,
            'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link,
            'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion,
            'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us, 'include': include, 'precision': precision})

    def time_frequency_npz(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint',
            'space']] | None = None, precision: Literal['double', 'single'] | None = None) -> dict[str, Complexes]:
        """Return a .npz file of R_frequency, R_time, R_BS and R_MS, and the mean_power that divides each.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            subcarriers: The number of subcarriers, which is the number of lags in frequency from 0. Default 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier.
            symbols: The number of symbols, which is the number of lags in time from 0. Default 1.
            symbol_period_us: The symbol period in microseconds, including the cyclic prefix. It is required for more
                than one symbol.
            include: The outputs to return in addition to the vectors `frequency` and `time`. By default there are none.
                A file always holds the matrices of frequency, time and space.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(dict[str, Complexes], self._file('/v1/time-frequency/npz', {'bs': bs, 'bs_matrix': bs_matrix,
            'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link,
            'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion,
            'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us, 'include': include, 'precision': precision}))

    def time_frequency_mat(self, *, bs: blocks.LinkEnd | Untyped | None = None,
            bs_matrix: Rows | blocks.Matrix | Untyped | None = None, ms: blocks.LinkEnd | Untyped | None = None,
            ms_matrix: Rows | blocks.Matrix | Untyped | None = None,
            bs_array: blocks.AntennaArray | Untyped | None = None,
            ms_array: blocks.AntennaArray | Untyped | None = None, link: blocks.JointLink | Untyped | None = None,
            preset: blocks.Preset | Untyped | None = None, mean_matrix: Rows | blocks.Matrix | Untyped | None = None,
            delay_profile: blocks.DelayProfile | Untyped | None = None, motion: blocks.Motion | Untyped | None = None,
            subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint',
            'space']] | None = None, precision: Literal['double', 'single'] | None = None) -> bytes:
        """Return a .mat file of R_frequency, R_time, R_BS and R_MS, and the mean_power that divides each.

        Args:
            bs: The array and the spectrum of the base station, which transmits.
            bs_matrix: The correlation matrix R_BS of the base station, in place of `bs`.
            ms: The array and the spectrum of the mobile station, which receives.
            ms_matrix: The correlation matrix R_MS of the mobile station, in place of `ms`.
            bs_array: The antenna array of the base station. It goes with `link`.
            ms_array: The antenna array of the mobile station. It goes with `link`.
            link: The clusters and the line-of-sight component between `bs_array` and `ms_array`, in place of `bs` and
                `ms`.
            preset: A 3GPP test matrix, in place of any arrays and spectra.
            mean_matrix: The mean of the channel matrix H, with a row for each MS port and a column for each BS port. It
                is added without scaling to the fading of two ends or of a `preset`. The default is zero.
            delay_profile: The power delay profile of a link that is given by two ends or by a `preset`. The default is
                one tap at delay 0.
            motion: The motion of the mobile station. By default it is at rest.
            subcarriers: The number of subcarriers, which is the number of lags in frequency from 0. Default 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier.
            symbols: The number of symbols, which is the number of lags in time from 0. Default 1.
            symbol_period_us: The symbol period in microseconds, including the cyclic prefix. It is required for more
                than one symbol.
            include: The outputs to return in addition to the vectors `frequency` and `time`. By default there are none.
                A file always holds the matrices of frequency, time and space.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(bytes, self._file('/v1/time-frequency/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'subcarriers': subcarriers,
            'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols, 'symbol_period_us': symbol_period_us,
            'include': include, 'precision': precision}))

    def rzf_sinr(self, *, array: blocks.AntennaArray | Untyped | None = None, users: Iterable[blocks.RzfUser | Untyped],
            normalize: bool | None = None, regularization: float | None = None,
            optimize_regularization: bool | None = None, monte_carlo: blocks.MonteCarlo | Untyped | None = None,
            tolerance: float | None = None, simulate: blocks.Simulate | Untyped | None = None) -> results.RzfResult:
        """Return each user's SINR and rate under regularised zero forcing.

        Args:
            array: The antenna array of the base station. It is required if any user has a spectrum.
            users: The users that are served together.
            normalize: Whether to scale each R that comes from a spectrum so that its trace is the number of ports.
                Default false.
            regularization: The regularisation ζ in the precoder (Ĥ Ĥᴴ + ζ N I)⁻¹ Ĥ, where N is the number of ports. The
                default is the number of users divided by N.
            optimize_regularization: Whether to choose the regularisation ζ that gives the highest sum rate, in place of
                `regularization`. Default false.
            monte_carlo: This adds a Monte Carlo simulation with a fixed number of realizations, whose results are
                returned beside the deterministic equivalent. By default there is none. It cannot go with `simulate`.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. A higher value is
                quicker. Default 1e-6. Inputs that are computed to 1e-10 anyway keep that accuracy.
            simulate: This replaces the deterministic equivalent by the rates of the finite system, simulated to a
                target standard error. By default there is no simulation. It cannot go with `monte_carlo`.
        """
        return self._result(results.RzfResult, '/v1/rzf-sinr', {'array': array, 'users': users, 'normalize': normalize,
            'regularization': regularization, 'optimize_regularization': optimize_regularization,
            'monte_carlo': monte_carlo, 'tolerance': tolerance, 'simulate': simulate})

    def cell(self, *, array: blocks.AntennaArray | Untyped, spectrum: blocks.Spectrum | Untyped,
            bs_height_m: float | None = None, carrier_ghz: float | None = None, tx_power_dbm: float | None = None,
            noise_dbm: float | None = None, shadow_fading_db: float | None = None, path_loss: Literal['itu_uma',
            'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None = None,
            log_distance: blocks.LogDistance | Untyped | None = None, line_of_sight: bool | None = None,
            tilt: Literal['electrical', 'mechanical'] | None = None, tolerance: float | None = None,
            downtilts_deg: ArrayLike | None = None, regularization: float | None = None,
            monte_carlo: blocks.MonteCarlo | Untyped | None = None, simulate: blocks.Simulate | Untyped | None = None,
            users: Iterable[blocks.CellUser | Untyped] | None = None,
            drop: blocks.Drop | Untyped | None = None) -> results.CellResult:
        """Return the users' rates in one cell at each downtilt.

        Args:
            array: The antenna array of the base station, or of every sector. The antenna gain is that of its pattern.
            spectrum: The angular power spectrum of a user at azimuth 0° and zenith 90°. Each mean is shifted to the
                direction of each user. A `cdl` mean that is left out is the user's direction.
            bs_height_m: The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35
                for `tr38901_rma`. A scenario has its own default.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            tx_power_dbm: The total transmit power of the base station or of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            shadow_fading_db: A fixed loss for every user that allows for shadow fading, in dB. Default 6.
            path_loss: The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same
                name.
            log_distance: The two numbers of the path-loss model `log_distance`. It is required with that model, and not
                allowed with any other.
            line_of_sight: Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which
                takes its NLOS formula.
            tilt: The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical`
                is the orientation's downtilt, which works with any pattern.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but
                1e-3 for a `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01
                bit/s/Hz.
            downtilts_deg: The downtilts to sweep, in degrees. Each replaces the `downtilt_deg` that `tilt` chooses. The
                default is the array's own downtilt.
            regularization: The regularisation ζ of regularised zero forcing. The default is the number of users of a
                base station or sector, divided by its number of ports.
            monte_carlo: This adds a Monte Carlo simulation with a fixed number of realizations, whose results are
                returned beside the deterministic equivalent. By default there is none. It cannot go with `simulate`.
            simulate: This replaces the deterministic equivalent by the rates of the finite system, simulated to a
                target standard error. By default there is no simulation. It cannot go with `monte_carlo`.
            users: The positions of the users. Send either this or `drop`.
            drop: A random drop of users, in place of `users`.
        """
        return self._result(results.CellResult, '/v1/cell', {'array': array, 'spectrum': spectrum,
            'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db, 'path_loss': path_loss,
            'log_distance': log_distance, 'line_of_sight': line_of_sight, 'tilt': tilt, 'tolerance': tolerance,
            'downtilts_deg': downtilts_deg, 'regularization': regularization, 'monte_carlo': monte_carlo,
            'simulate': simulate, 'users': users, 'drop': drop})

    def multicell_sinr(self, *, pilot_gain_db: float | None = None, precoder: Literal['rzf', 'mr', 'mmse',
            'partial_mmse'] | None = None, beam_scaling: Literal['per_user', 'total', 'per_draw'] | None = None,
            direction: Literal['downlink', 'uplink'] | None = None, pilots: int | None = None,
            cooperation: blocks.Cooperation | Untyped | None = None,
            power_control: blocks.PowerControl | Untyped | None = None, rate: Literal['hardening', 'ergodic',
            'estimated'] | None = None, array: blocks.AntennaArray | Untyped | None = None,
            users: Iterable[blocks.MulticellUser | Untyped], normalize: bool | None = None,
            regularization: float | None = None, monte_carlo: blocks.MonteCarlo | Untyped | None = None,
            tolerance: float | None = None, simulate: blocks.Simulate | Untyped | None = None,
            uplink_gain_db: float | None = None) -> results.MulticellResult:
        """Return each user's SINR and rate in a network whose links are given.

        Args:
            pilot_gain_db: The pilot gain in dB: the pilot length times a user's uplink power, divided by a sector's
                transmit power. With it, the sectors use MMSE channel estimates from pilots that are reused across
                sectors. With `pilots`, the default is that number times a user's full power. Without either field,
                `csi_error` applies.
            precoder: The precoder, or in the uplink the combiner. `rzf` (the default) is regularised zero forcing, and
                `mr` is maximum ratio. `mmse` also suppresses the users of other sectors and allows for estimation
                errors. `partial_mmse` does so only for the users whom the beam's sectors serve. The last two are always
                simulated.
            beam_scaling: The power normalisation of the downlink beams. With `per_user` (the default), the mean power
                of each beam is its user's share. With `total`, all beams of a sector are scaled by one factor. With
                `per_draw`, each beam has its share in every realization, which is always simulated.
            direction: The direction of the data. Default `downlink`.
            pilots: The number of pilots. Each user in turn takes an unused pilot, or else the one on which its own
                sector receives the least power. By default, a user's pilot is its index among its sector's users.
            cooperation: This lets several sectors serve each user, which is always simulated. By default only its own
                sector does.
            power_control: The power control. By default, a sector shares its power equally, and in the uplink users
                send at full power.
            rate: The kind of rate. `hardening` (the default) is a lower bound for a receiver that knows only its mean
                gain. `ergodic` is the mean of log2(1 + SINR) for a receiver that knows every gain, as system-level
                simulators report it. `estimated` is for an uplink receiver that knows its channel estimates. The last
                two are always simulated.
            array: The antenna array of every sector. It is required if any link has a spectrum.
            users: The users of all sectors, each with its links.
            normalize: Whether to scale each R that comes from a spectrum so that its trace is the number of ports.
                Default false.
            regularization: The regularisation ζ of `rzf`, which `mr` ignores. The default is each sector's number of
                users, divided by its number of ports. In the uplink and with `cooperation`, the users' uplink powers
                take its place by default.
            monte_carlo: This adds a Monte Carlo simulation with a fixed number of realizations, whose results are
                returned beside the deterministic equivalent. By default there is none. It cannot go with `simulate`.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. A higher value is
                quicker. Default 1e-6. Inputs that are computed to 1e-10 anyway keep that accuracy.
            simulate: This replaces the deterministic equivalent by the rates of the finite system, simulated to a
                target standard error. It is implied by any scheme that has no formula. It cannot go with `monte_carlo`.
            uplink_gain_db: A user's full transmit power divided by a sector's, in dB. Both ends have the same noise.
                Default 0.
        """
        return self._result(results.MulticellResult, '/v1/multicell-sinr', {'pilot_gain_db': pilot_gain_db,
            'precoder': precoder, 'beam_scaling': beam_scaling, 'direction': direction, 'pilots': pilots,
            'cooperation': cooperation, 'power_control': power_control, 'rate': rate, 'array': array, 'users': users,
            'normalize': normalize, 'regularization': regularization, 'monte_carlo': monte_carlo,
            'tolerance': tolerance, 'simulate': simulate, 'uplink_gain_db': uplink_gain_db})

    def network(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            array: blocks.AntennaArray | Untyped | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            bs_height_m: float | None = None, carrier_ghz: float | None = None, tx_power_dbm: float | None = None,
            noise_dbm: float | None = None, shadow_fading_db: float | None = None, path_loss: Literal['itu_uma',
            'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None = None,
            log_distance: blocks.LogDistance | Untyped | None = None, line_of_sight: bool | None = None,
            tilt: Literal['electrical', 'mechanical'] | None = None, tolerance: float | None = None,
            hexagonal: blocks.Hexagonal | Untyped | None = None, square: blocks.Square | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, shadowing_std_db: float | None = None,
            shadowing_seed: int | None = None, scenario: blocks.Scenario | Untyped | None = None,
            downtilts_deg: ArrayLike | None = None, regularization: float | None = None,
            monte_carlo: blocks.MonteCarlo | Untyped | None = None, simulate: blocks.Simulate | Untyped | None = None,
            pilot_gain_db: float | None = None, precoder: Literal['rzf', 'mr', 'mmse', 'partial_mmse'] | None = None,
            beam_scaling: Literal['per_user', 'total', 'per_draw'] | None = None, direction: Literal['downlink',
            'uplink'] | None = None, pilots: int | None = None, cooperation: blocks.Cooperation | Untyped | None = None,
            power_control: blocks.PowerControl | Untyped | None = None, rate: Literal['hardening', 'ergodic',
            'estimated'] | None = None, csi_error: float | None = None,
            ms_tx_power_dbm: float | None = None) -> results.NetworkResult:
        """Return the users' rates in a network of many sectors at each downtilt.

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            array: The antenna array of every sector. The antenna gain is that of its pattern. Send either this or
                `arrays`.
            spectrum: The angular power spectrum of a user at azimuth 0° and zenith 90°, which is required without a
                `scenario`. Each mean is shifted to the direction of each user. A `cdl` mean that is left out is the
                user's direction.
            bs_height_m: The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35
                for `tr38901_rma`. A scenario has its own default.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            tx_power_dbm: The total transmit power of the base station or of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            shadow_fading_db: A fixed loss for every user that allows for shadow fading, in dB. The default is 6, but 0
                with a `scenario`.
            path_loss: The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same
                name.
            log_distance: The two numbers of the path-loss model `log_distance`. It is required with that model, and not
                allowed with any other.
            line_of_sight: Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which
                takes its NLOS formula.
            tilt: The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical`
                is the orientation's downtilt, which works with any pattern.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but
                1e-3 for a `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01
                bit/s/Hz.
            hexagonal: A hexagonal layout of sites. Send this, `square` or `sectors`, unless a `scenario` gives its
                default layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. Such a layout has no wrap-around.
            users: The positions of the users. Send either this or `drop`.
            drop: A random drop of users, in place of `users`.
            shadowing_std_db: The standard deviation of log-normal shadowing, in dB. One value is drawn for each pair of
                a site and a user, and it is the same at every downtilt. Default 0.
            shadowing_seed: The seed of the shadowing, which is any 64-bit integer. Default 0.
            scenario: A scenario of 3GPP TR 38.901, in place of `spectrum`, `path_loss`, `line_of_sight` and the
                shadowing. It also gives a default layout.
            downtilts_deg: The downtilts to sweep, in degrees. Each replaces the `downtilt_deg` that `tilt` chooses. The
                default is the array's own downtilt.
            regularization: The regularisation ζ of regularised zero forcing. The default is the number of users of a
                base station or sector, divided by its number of ports.
            monte_carlo: This adds a Monte Carlo simulation with a fixed number of realizations, whose results are
                returned beside the deterministic equivalent. By default there is none. It cannot go with `simulate`.
            simulate: This replaces the deterministic equivalent by the rates of the finite system, simulated to a
                target standard error. By default there is no simulation. It cannot go with `monte_carlo`.
            pilot_gain_db: The pilot gain in dB: the pilot length times a user's uplink power, divided by a sector's
                transmit power. With it, the sectors use MMSE channel estimates from pilots that are reused across
                sectors. With `pilots`, the default is that number times a user's full power. Without either field,
                `csi_error` applies.
            precoder: The precoder, or in the uplink the combiner. `rzf` (the default) is regularised zero forcing, and
                `mr` is maximum ratio. `mmse` also suppresses the users of other sectors and allows for estimation
                errors. `partial_mmse` does so only for the users whom the beam's sectors serve. The last two are always
                simulated.
            beam_scaling: The power normalisation of the downlink beams. With `per_user` (the default), the mean power
                of each beam is its user's share. With `total`, all beams of a sector are scaled by one factor. With
                `per_draw`, each beam has its share in every realization, which is always simulated.
            direction: The direction of the data. Default `downlink`.
            pilots: The number of pilots. Each user in turn takes an unused pilot, or else the one on which its own
                sector receives the least power. By default, a user's pilot is its index among its sector's users.
            cooperation: This lets several sectors serve each user, which is always simulated. By default only its own
                sector does.
            power_control: The power control. By default, a sector shares its power equally, and in the uplink users
                send at full power.
            rate: The kind of rate. `hardening` (the default) is a lower bound for a receiver that knows only its mean
                gain. `ergodic` is the mean of log2(1 + SINR) for a receiver that knows every gain, as system-level
                simulators report it. `estimated` is for an uplink receiver that knows its channel estimates. The last
                two are always simulated.
            csi_error: The error τ of every user's channel estimate, if there are no pilots. The estimate is √(1 - τ²)
                times the channel plus τ times an independent one, so 0 is perfect knowledge of the channel and 1 is
                none. Default 0.
            ms_tx_power_dbm: A user's full transmit power in dBm, for the uplink, for `pilots` and for the beams that
                allow for it. A sector has the same noise as a user. Default 23.
        """
        return self._result(results.NetworkResult, '/v1/network', {'arrays': arrays, 'array': array,
            'spectrum': spectrum, 'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db, 'path_loss': path_loss,
            'log_distance': log_distance, 'line_of_sight': line_of_sight, 'tilt': tilt, 'tolerance': tolerance,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'shadowing_std_db': shadowing_std_db, 'shadowing_seed': shadowing_seed, 'scenario': scenario,
            'downtilts_deg': downtilts_deg, 'regularization': regularization, 'monte_carlo': monte_carlo,
            'simulate': simulate, 'pilot_gain_db': pilot_gain_db, 'precoder': precoder, 'beam_scaling': beam_scaling,
            'direction': direction, 'pilots': pilots, 'cooperation': cooperation, 'power_control': power_control,
            'rate': rate, 'csi_error': csi_error, 'ms_tx_power_dbm': ms_tx_power_dbm})

    def coverage(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            array: blocks.AntennaArray | Untyped | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            bs_height_m: float | None = None, carrier_ghz: float | None = None, tx_power_dbm: float | None = None,
            noise_dbm: float | None = None, shadow_fading_db: float | None = None, path_loss: Literal['itu_uma',
            'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None = None,
            log_distance: blocks.LogDistance | Untyped | None = None, line_of_sight: bool | None = None,
            tilt: Literal['electrical', 'mechanical'] | None = None, tolerance: float | None = None,
            hexagonal: blocks.Hexagonal | Untyped | None = None, square: blocks.Square | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, shadowing_std_db: float | None = None,
            shadowing_seed: int | None = None, scenario: blocks.Scenario | Untyped | None = None,
            grid: blocks.CoverageGrid | Untyped | None = None,
            optimize: blocks.TiltSearch | Untyped | None = None) -> results.CoverageResult:
        """Return a network's coverage at many points, and optionally the best downtilt of each sector.

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            array: The antenna array of every sector. The antenna gain is that of its pattern. Send either this or
                `arrays`.
            spectrum: The angular power spectrum of a user at azimuth 0° and zenith 90°, which is required without a
                `scenario`. Each mean is shifted to the direction of each user. A `cdl` mean that is left out is the
                user's direction.
            bs_height_m: The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35
                for `tr38901_rma`. A scenario has its own default.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            tx_power_dbm: The total transmit power of the base station or of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            shadow_fading_db: A fixed loss for every user that allows for shadow fading, in dB. The default is 6, but 0
                with a `scenario`.
            path_loss: The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same
                name.
            log_distance: The two numbers of the path-loss model `log_distance`. It is required with that model, and not
                allowed with any other.
            line_of_sight: Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which
                takes its NLOS formula.
            tilt: The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical`
                is the orientation's downtilt, which works with any pattern.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but
                1e-3 for a `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01
                bit/s/Hz.
            hexagonal: A hexagonal layout of sites. Send this, `square` or `sectors`, unless a `scenario` gives its
                default layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. Such a layout has no wrap-around.
            users: The positions of the points. Send this, `drop` or `grid`.
            drop: A random drop of users, in place of `users`.
            shadowing_std_db: The standard deviation of log-normal shadowing, in dB. One value is drawn for each pair of
                a site and a user, and it is the same at every downtilt. Default 0.
            shadowing_seed: The seed of the shadowing, which is any 64-bit integer. Default 0.
            scenario: A scenario of 3GPP TR 38.901, in place of `spectrum`, `path_loss`, `line_of_sight` and the
                shadowing. It also gives a default layout.
            grid: A regular grid of points, in place of `users`.
            optimize: This chooses a downtilt for each sector that has none of its own, of the kind that `tilt` names.
                By default the sectors stay as they are.
        """
        return self._result(results.CoverageResult, '/v1/coverage', {'arrays': arrays, 'array': array,
            'spectrum': spectrum, 'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db, 'path_loss': path_loss,
            'log_distance': log_distance, 'line_of_sight': line_of_sight, 'tilt': tilt, 'tolerance': tolerance,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'shadowing_std_db': shadowing_std_db, 'shadowing_seed': shadowing_seed, 'scenario': scenario, 'grid': grid,
            'optimize': optimize})

    def coverage_npz(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            array: blocks.AntennaArray | Untyped | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            bs_height_m: float | None = None, carrier_ghz: float | None = None, tx_power_dbm: float | None = None,
            noise_dbm: float | None = None, shadow_fading_db: float | None = None, path_loss: Literal['itu_uma',
            'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None = None,
            log_distance: blocks.LogDistance | Untyped | None = None, line_of_sight: bool | None = None,
            tilt: Literal['electrical', 'mechanical'] | None = None, tolerance: float | None = None,
            hexagonal: blocks.Hexagonal | Untyped | None = None, square: blocks.Square | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, shadowing_std_db: float | None = None,
            shadowing_seed: int | None = None, scenario: blocks.Scenario | Untyped | None = None,
            grid: blocks.CoverageGrid | Untyped | None = None,
            optimize: blocks.TiltSearch | Untyped | None = None) -> dict[str, Complexes]:
        """Return a .npz file: x_m, y_m, serving_sectors, coupling_gain_db and geometry_db, each of shape (points,).

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            array: The antenna array of every sector. The antenna gain is that of its pattern. Send either this or
                `arrays`.
            spectrum: The angular power spectrum of a user at azimuth 0° and zenith 90°, which is required without a
                `scenario`. Each mean is shifted to the direction of each user. A `cdl` mean that is left out is the
                user's direction.
            bs_height_m: The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35
                for `tr38901_rma`. A scenario has its own default.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            tx_power_dbm: The total transmit power of the base station or of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            shadow_fading_db: A fixed loss for every user that allows for shadow fading, in dB. The default is 6, but 0
                with a `scenario`.
            path_loss: The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same
                name.
            log_distance: The two numbers of the path-loss model `log_distance`. It is required with that model, and not
                allowed with any other.
            line_of_sight: Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which
                takes its NLOS formula.
            tilt: The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical`
                is the orientation's downtilt, which works with any pattern.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but
                1e-3 for a `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01
                bit/s/Hz.
            hexagonal: A hexagonal layout of sites. Send this, `square` or `sectors`, unless a `scenario` gives its
                default layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. Such a layout has no wrap-around.
            users: The positions of the points. Send this, `drop` or `grid`.
            drop: A random drop of users, in place of `users`.
            shadowing_std_db: The standard deviation of log-normal shadowing, in dB. One value is drawn for each pair of
                a site and a user, and it is the same at every downtilt. Default 0.
            shadowing_seed: The seed of the shadowing, which is any 64-bit integer. Default 0.
            scenario: A scenario of 3GPP TR 38.901, in place of `spectrum`, `path_loss`, `line_of_sight` and the
                shadowing. It also gives a default layout.
            grid: A regular grid of points, in place of `users`.
            optimize: This chooses a downtilt for each sector that has none of its own, of the kind that `tilt` names.
                By default the sectors stay as they are.
        """
        return cast(dict[str, Complexes], self._file('/v1/coverage/npz', {'arrays': arrays, 'array': array,
            'spectrum': spectrum, 'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db, 'path_loss': path_loss,
            'log_distance': log_distance, 'line_of_sight': line_of_sight, 'tilt': tilt, 'tolerance': tolerance,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'shadowing_std_db': shadowing_std_db, 'shadowing_seed': shadowing_seed, 'scenario': scenario, 'grid': grid,
            'optimize': optimize}))

    def coverage_mat(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            array: blocks.AntennaArray | Untyped | None = None, spectrum: blocks.Spectrum | Untyped | None = None,
            bs_height_m: float | None = None, carrier_ghz: float | None = None, tx_power_dbm: float | None = None,
            noise_dbm: float | None = None, shadow_fading_db: float | None = None, path_loss: Literal['itu_uma',
            'tr38901_uma', 'tr38901_umi', 'tr38901_rma', 'log_distance'] | None = None,
            log_distance: blocks.LogDistance | Untyped | None = None, line_of_sight: bool | None = None,
            tilt: Literal['electrical', 'mechanical'] | None = None, tolerance: float | None = None,
            hexagonal: blocks.Hexagonal | Untyped | None = None, square: blocks.Square | Untyped | None = None,
            sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, shadowing_std_db: float | None = None,
            shadowing_seed: int | None = None, scenario: blocks.Scenario | Untyped | None = None,
            grid: blocks.CoverageGrid | Untyped | None = None,
            optimize: blocks.TiltSearch | Untyped | None = None) -> bytes:
        """Return a .mat file: x_m, y_m, serving_sectors, coupling_gain_db and geometry_db, each a row of the points.

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            array: The antenna array of every sector. The antenna gain is that of its pattern. Send either this or
                `arrays`.
            spectrum: The angular power spectrum of a user at azimuth 0° and zenith 90°, which is required without a
                `scenario`. Each mean is shifted to the direction of each user. A `cdl` mean that is left out is the
                user's direction.
            bs_height_m: The height of the base station, in metres. The default is 25, but 10 for `tr38901_umi` and 35
                for `tr38901_rma`. A scenario has its own default.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            tx_power_dbm: The total transmit power of the base station or of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            shadow_fading_db: A fixed loss for every user that allows for shadow fading, in dB. The default is 6, but 0
                with a `scenario`.
            path_loss: The path-loss model. Default `itu_uma`. The model `log_distance` needs the field of the same
                name.
            log_distance: The two numbers of the path-loss model `log_distance`. It is required with that model, and not
                allowed with any other.
            line_of_sight: Whether the path loss follows the model's line-of-sight (LOS) formula. Default false, which
                takes its NLOS formula.
            tilt: The kind of downtilt that is swept. `electrical` (the default) is the pattern's downtilt. `mechanical`
                is the orientation's downtilt, which works with any pattern.
            tolerance: The largest error allowed in an entry of R, relative to its mean power. The default is 1e-6, but
                1e-3 for a `tabulated` or `sphere` pattern or for `fields`, which keeps the rates accurate to 0.01
                bit/s/Hz.
            hexagonal: A hexagonal layout of sites. Send this, `square` or `sectors`, unless a `scenario` gives its
                default layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. Such a layout has no wrap-around.
            users: The positions of the points. Send this, `drop` or `grid`.
            drop: A random drop of users, in place of `users`.
            shadowing_std_db: The standard deviation of log-normal shadowing, in dB. One value is drawn for each pair of
                a site and a user, and it is the same at every downtilt. Default 0.
            shadowing_seed: The seed of the shadowing, which is any 64-bit integer. Default 0.
            scenario: A scenario of 3GPP TR 38.901, in place of `spectrum`, `path_loss`, `line_of_sight` and the
                shadowing. It also gives a default layout.
            grid: A regular grid of points, in place of `users`.
            optimize: This chooses a downtilt for each sector that has none of its own, of the kind that `tilt` names.
                By default the sectors stay as they are.
        """
        return cast(bytes, self._file('/v1/coverage/mat', {'arrays': arrays, 'array': array, 'spectrum': spectrum,
            'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db, 'path_loss': path_loss,
            'log_distance': log_distance, 'line_of_sight': line_of_sight, 'tilt': tilt, 'tolerance': tolerance,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'shadowing_std_db': shadowing_std_db, 'shadowing_seed': shadowing_seed, 'scenario': scenario, 'grid': grid,
            'optimize': optimize}))

    def scenario(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            square: blocks.Square | Untyped | None = None, sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None, include: Iterable[Literal['clusters']] | None = None,
            factor: blocks.Factor | Untyped | None = None, precision: Literal['double',
            'single'] | None = None) -> results.ScenarioResult:
        """Return each user's strongest links in a drop of a 3GPP scenario.

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            scenario: The scenario and its options.
            hexagonal: A hexagonal layout of sites. The default is the scenario's own layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical,
                or mechanical if its pattern cannot be steered.
            users: The positions of the users. Send either this or `drop`.
            drop: A random drop of users, in place of `users`.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            bs_height_m: The height of the base stations, in metres. The default is the scenario's own height.
            tx_power_dbm: The total transmit power of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            array: The antenna array of every sector. The default is one isotropic port.
            ms_array: The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. With
                it, a file also holds the correlation R_MS of each link, for a vertical antenna at the site. It changes
                nothing else.
            strongest: The number of links to return for each user, from its strongest sectors. Default 1.
            include: The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there
                are none, and the file routes ignore it.
            factor: This makes a file hold the factors F_BS and F_MS in place of R_BS and R_MS. F_BS is the factor of
                the part that fades, which is R_BS without its LOS component `direct_BS`. JSON ignores it.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return self._result(results.ScenarioResult, '/v1/scenario', {'arrays': arrays, 'scenario': scenario,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array, 'strongest': strongest, 'include': include,
            'factor': factor, 'precision': precision})

    def scenario_npz(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            square: blocks.Square | Untyped | None = None, sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None, include: Iterable[Literal['clusters']] | None = None,
            factor: blocks.Factor | Untyped | None = None, precision: Literal['double',
            'single'] | None = None) -> dict[str, Complexes]:
        """Return a .npz file: R_BS or F_BS (users, strongest, ports, ...), R_MS or F_MS, direct_BS, loss_db, sector.

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            scenario: The scenario and its options.
            hexagonal: A hexagonal layout of sites. The default is the scenario's own layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical,
                or mechanical if its pattern cannot be steered.
            users: The positions of the users. Send either this or `drop`.
            drop: A random drop of users, in place of `users`.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            bs_height_m: The height of the base stations, in metres. The default is the scenario's own height.
            tx_power_dbm: The total transmit power of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            array: The antenna array of every sector. The default is one isotropic port.
            ms_array: The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. With
                it, a file also holds the correlation R_MS of each link, for a vertical antenna at the site. It changes
                nothing else.
            strongest: The number of links to return for each user, from its strongest sectors. Default 1.
            include: The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there
                are none, and the file routes ignore it.
            factor: This makes a file hold the factors F_BS and F_MS in place of R_BS and R_MS. F_BS is the factor of
                the part that fades, which is R_BS without its LOS component `direct_BS`. JSON ignores it.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(dict[str, Complexes], self._file('/v1/scenario/npz', {'arrays': arrays, 'scenario': scenario,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array, 'strongest': strongest, 'include': include,
            'factor': factor, 'precision': precision}))

    def scenario_mat(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            square: blocks.Square | Untyped | None = None, sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None, include: Iterable[Literal['clusters']] | None = None,
            factor: blocks.Factor | Untyped | None = None, precision: Literal['double',
            'single'] | None = None) -> bytes:
        """Return a .mat file: R_BS or F_BS (ports, ..., strongest, users), R_MS or F_MS, direct_BS, loss_db, sector.

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            scenario: The scenario and its options.
            hexagonal: A hexagonal layout of sites. The default is the scenario's own layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical,
                or mechanical if its pattern cannot be steered.
            users: The positions of the users. Send either this or `drop`.
            drop: A random drop of users, in place of `users`.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            bs_height_m: The height of the base stations, in metres. The default is the scenario's own height.
            tx_power_dbm: The total transmit power of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            array: The antenna array of every sector. The default is one isotropic port.
            ms_array: The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. With
                it, a file also holds the correlation R_MS of each link, for a vertical antenna at the site. It changes
                nothing else.
            strongest: The number of links to return for each user, from its strongest sectors. Default 1.
            include: The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there
                are none, and the file routes ignore it.
            factor: This makes a file hold the factors F_BS and F_MS in place of R_BS and R_MS. F_BS is the factor of
                the part that fades, which is R_BS without its LOS component `direct_BS`. JSON ignores it.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(bytes, self._file('/v1/scenario/mat', {'arrays': arrays, 'scenario': scenario,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array, 'strongest': strongest, 'include': include,
            'factor': factor, 'precision': precision}))

    def scenario_channels_npz(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            square: blocks.Square | Untyped | None = None, sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None, include: Iterable[Literal['clusters']] | None = None,
            domain: Literal['frequency', 'delay'] | None = None, subcarriers: int | None = None,
            subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, start_us: float | None = None, speed_kmh: float | None = None,
            channel_seed: int | None = None, precision: Literal['double', 'single'] | None = None) -> dict[str,
            Complexes]:
        """Return a drop's H or taps as a .npz, of shape (users, strongest, symbols, subcarriers or taps, MS, BS).

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            scenario: The scenario and its options.
            hexagonal: A hexagonal layout of sites. The default is the scenario's own layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical,
                or mechanical if its pattern cannot be steered.
            users: The positions of the users. Send either this or `drop`.
            drop: A random drop of users, in place of `users`.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            bs_height_m: The height of the base stations, in metres. The default is the scenario's own height.
            tx_power_dbm: The total transmit power of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            array: The antenna array of every sector. The default is one isotropic port.
            ms_array: The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. The
                default is one vertical isotropic port.
            strongest: The number of links to return for each user, from its strongest sectors. Default 1.
            include: The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there
                are none, and the file routes ignore it.
            domain: The form in which the file holds each link's channel. The default, `frequency`, gives the frequency
                response H on each subcarrier. The value `delay` gives the impulse response, as the arrays `taps` and
                `delays_ns`.
            subcarriers: The number of subcarriers, in the domain `frequency`. Subcarrier k is k spacings above the
                carrier. Default 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier, and not
                allowed in the domain `delay`.
            symbols: The number of symbols, which are the times at which the channel is sampled. Default 1.
            symbol_period_us: The time from one symbol to the next, in microseconds. It is required for more than one
                symbol.
            start_us: The time of the first symbol, in microseconds. Requests that differ only in their times sample one
                and the same channel. Default 0.
            speed_kmh: The speed along the ground of every user that has none of its own, in km/h. Default 0.
            channel_seed: The seed of the small-scale fading, which is any 64-bit integer. It gives the rays' phases,
                their cross-polarisation ratios, the pairing of departures with arrivals, and random headings. Default
                0.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(dict[str, Complexes], self._file('/v1/scenario/channels/npz', {'arrays': arrays,
            'scenario': scenario, 'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users,
            'drop': drop, 'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array, 'strongest': strongest, 'include': include,
            'domain': domain, 'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz,
            'symbols': symbols, 'symbol_period_us': symbol_period_us, 'start_us': start_us, 'speed_kmh': speed_kmh,
            'channel_seed': channel_seed, 'precision': precision}))

    def scenario_channels_mat(self, *, arrays: Iterable[blocks.AntennaArray | Untyped] | None = None,
            scenario: blocks.Scenario | Untyped, hexagonal: blocks.Hexagonal | Untyped | None = None,
            square: blocks.Square | Untyped | None = None, sectors: Iterable[blocks.Sector | Untyped] | None = None,
            users: Iterable[blocks.GroundUser | Untyped] | None = None,
            drop: blocks.NetworkDrop | Untyped | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: blocks.AntennaArray | Untyped | None = None, ms_array: blocks.AntennaArray | Untyped | None = None,
            strongest: int | None = None, include: Iterable[Literal['clusters']] | None = None,
            domain: Literal['frequency', 'delay'] | None = None, subcarriers: int | None = None,
            subcarrier_spacing_khz: float | None = None, symbols: int | None = None,
            symbol_period_us: float | None = None, start_us: float | None = None, speed_kmh: float | None = None,
            channel_seed: int | None = None, precision: Literal['double', 'single'] | None = None) -> bytes:
        """Return a drop's H or taps as a .mat, of shape (MS, BS, subcarriers or taps, symbols, strongest, users).

        Args:
            arrays: The antenna arrays of listed `sectors`, in place of `array`. Each sector names its own by an index.
                They may differ in their number of ports, except with `cooperation` and in a file of matrices or
                channels.
            scenario: The scenario and its options.
            hexagonal: A hexagonal layout of sites. The default is the scenario's own layout.
            square: A square with sites at random or on a grid, in place of `hexagonal`.
            sectors: The sectors of your own layout, in place of `hexagonal`. A sector's `downtilt_deg` is electrical,
                or mechanical if its pattern cannot be steered.
            users: The positions of the users. Send either this or `drop`.
            drop: A random drop of users, in place of `users`.
            carrier_ghz: The carrier frequency, in GHz. Default 2.
            bs_height_m: The height of the base stations, in metres. The default is the scenario's own height.
            tx_power_dbm: The total transmit power of each sector, in dBm. Default 46.
            noise_dbm: The noise power at a user, in dBm. Default -99.47.
            array: The antenna array of every sector. The default is one isotropic port.
            ms_array: The antenna array of every user, in the global frame. A listed user's `bearing_deg` turns it. The
                default is one vertical isotropic port.
            strongest: The number of links to return for each user, from its strongest sectors. Default 1.
            include: The optional outputs. With `clusters`, each link has its rays in the field `link`. By default there
                are none, and the file routes ignore it.
            domain: The form in which the file holds each link's channel. The default, `frequency`, gives the frequency
                response H on each subcarrier. The value `delay` gives the impulse response, as the arrays `taps` and
                `delays_ns`.
            subcarriers: The number of subcarriers, in the domain `frequency`. Subcarrier k is k spacings above the
                carrier. Default 1.
            subcarrier_spacing_khz: The subcarrier spacing, in kHz. It is required for more than one subcarrier, and not
                allowed in the domain `delay`.
            symbols: The number of symbols, which are the times at which the channel is sampled. Default 1.
            symbol_period_us: The time from one symbol to the next, in microseconds. It is required for more than one
                symbol.
            start_us: The time of the first symbol, in microseconds. Requests that differ only in their times sample one
                and the same channel. Default 0.
            speed_kmh: The speed along the ground of every user that has none of its own, in km/h. Default 0.
            channel_seed: The seed of the small-scale fading, which is any 64-bit integer. It gives the rays' phases,
                their cross-polarisation ratios, the pairing of departures with arrivals, and random headings. Default
                0.
            precision: The precision of the complex arrays in a file: `double` (the default) gives complex128, and
                `single` gives complex64, which halves the size. JSON ignores it.
        """
        return cast(bytes, self._file('/v1/scenario/channels/mat', {'arrays': arrays, 'scenario': scenario,
            'hexagonal': hexagonal, 'square': square, 'sectors': sectors, 'users': users, 'drop': drop,
            'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m, 'tx_power_dbm': tx_power_dbm,
            'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array, 'strongest': strongest, 'include': include,
            'domain': domain, 'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz,
            'symbols': symbols, 'symbol_period_us': symbol_period_us, 'start_us': start_us, 'speed_kmh': speed_kmh,
            'channel_seed': channel_seed, 'precision': precision}))

    def read_msi(self, file: File, *, horizontal_direction: Literal['clockwise', 'counterclockwise'] | None = None,
            vertical_origin: Literal['horizon', 'zenith'] | None = None) -> results.MsiResult:
        """Read an antenna pattern from a Planet/MSI file.

        Args:
            file: The path of the file, or its content as bytes.
            horizontal_direction: The direction in which the file's horizontal angle increases, as seen from above.
                Default `clockwise`.
            vertical_origin: The direction in which the file's vertical angle is 0. The default is `horizon`, unless the
                cut is clearly that of an omnidirectional antenna measured from the `zenith`.
        """
        return self._result(results.MsiResult, '/v1/patterns/msi', {'horizontal_direction': horizontal_direction,
            'vertical_origin': vertical_origin}, file)

    def read_pattern(self, file: File, *, horizontal_direction: Literal['clockwise', 'counterclockwise'] | None = None,
            vertical_origin: Literal['horizon', 'zenith'] | None = None, frequency_mhz: float | None = None,
            block: int | None = None, boresight: Literal['x', 'z'] | None = None, gain_dbi: float | None = None,
            input_power_w: float | None = None, step_deg: float | None = None) -> results.PatternFileResult:
        """Read an antenna pattern from a file of any known format.

        Args:
            file: The path of the file, or its content as bytes.
            horizontal_direction: The direction in which the file's horizontal angle increases, as seen from above.
                Default `clockwise`.
            vertical_origin: The direction in which the angle of a vertical cut is 0. A table with a column of elevation
                requires it. With `horizon`, that elevation is positive above the horizon.
            frequency_mhz: The wanted frequency, in MHz. The nearest frequency in the file is read. The default is the
                file's first.
            block: The data set or port to read, counted from 1, if the file has several at that frequency. In an Atoll
                table it is the row. The default is the first.
            boresight: The axis of the file that becomes the boresight +x. Default `x`. A patch antenna usually needs
                `z`, with which a position (x, y, z) in the solver becomes (z, y, -x).
            gain_dbi: The peak gain in dBi, for a file that holds relative levels. The default for such a file is 0.
            input_power_w: The incident power in watts, for a file that holds only field strengths, such as .ffd. If it
                is left out, the field is scaled to directivity.
            step_deg: The step in degrees at which to resample the pattern, which can make the answer smaller. The
                nearest step that divides 180 is used. By default the file's own samples are kept.
        """
        return self._result(results.PatternFileResult, '/v1/patterns/file',
            {'horizontal_direction': horizontal_direction, 'vertical_origin': vertical_origin,
            'frequency_mhz': frequency_mhz, 'block': block, 'boresight': boresight, 'gain_dbi': gain_dbi,
            'input_power_w': input_power_w, 'step_deg': step_deg}, file)

    def read_sites(self, file: File, *, origin_latitude_deg: float | None = None,
            origin_longitude_deg: float | None = None) -> results.SiteTableResult:
        """Read the sectors of a network from a csv with one row for each.

        Args:
            file: The path of the file, or its content as bytes.
            origin_latitude_deg: The latitude of the point that becomes x = y = 0, in degrees north. The default is the
                mean of the table.
            origin_longitude_deg: The longitude of that point, in degrees east. Send it together with
                `origin_latitude_deg`.
        """
        return self._result(results.SiteTableResult, '/v1/sites/file', {'origin_latitude_deg': origin_latitude_deg,
            'origin_longitude_deg': origin_longitude_deg}, file)

    def health(self) -> results.Health:
        """Report that the process is alive."""
        return self._result(results.Health, '/healthz')

    def ready(self) -> results.Readiness:
        """Report that the service is ready, and whether Redis is reachable."""
        return self._result(results.Readiness, '/readyz')

    def limits(self) -> results.Limits:
        """Return the limits of one request on this deployment."""
        return self._result(results.Limits, '/v1/limits')

    def metrics(self) -> str:
        """Return the service's metrics in the text format of Prometheus."""
        return self._send('/metrics', None).text
