"""A method for each operation of the service. `make openapi` writes this file."""

# fmt: off
from collections.abc import Iterable
from typing import Literal, cast

from numpy.typing import ArrayLike

from mimocorr import results
from mimocorr.transport import File, Transport
from mimocorr.values import Block, Complexes


class Operations(Transport):

    def correlation(self, *, bs: Block | None = None, ms: Block | None = None, include: Iterable[Literal['matrix',
            'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None) -> results.CorrelationResult:
        """The correlation matrices R_BS and R_MS."""
        return self._result(results.CorrelationResult, '/v1/correlation', {'bs': bs, 'ms': ms, 'include': include})

    def batch(self, *, array: Block, spectra: Iterable[Block] | None = None, normalize: bool | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, spectrum: Block | None = None, vary: Iterable[Block] | None = None,
            tolerance: float | None = None) -> results.BatchResult:
        """The correlation of one array under many spectra."""
        return self._result(results.BatchResult, '/v1/correlation/batch', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance})

    def correlation_npz(self, *, bs: Block | None = None, ms: Block | None = None, include: Iterable[Literal['matrix',
            'first_column', 'eigenvalues', 'positions', 'envelope_correlation']] | None = None) -> dict[str, Complexes]:
        """A .npz file of complex128: R_BS and R_MS."""
        return cast(dict[str, Complexes], self._file('/v1/correlation/npz', {'bs': bs, 'ms': ms, 'include': include}))

    def correlation_mat(self, *, bs: Block | None = None, ms: Block | None = None, include: Iterable[Literal['matrix',
            'first_column', 'eigenvalues', 'positions', 'envelope_correlation']] | None = None) -> bytes:
        """A .mat file of complex128: R_BS and R_MS."""
        return cast(bytes, self._file('/v1/correlation/mat', {'bs': bs, 'ms': ms, 'include': include}))

    def batch_npy(self, *, array: Block, spectra: Iterable[Block] | None = None, normalize: bool | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, spectrum: Block | None = None, vary: Iterable[Block] | None = None,
            tolerance: float | None = None) -> Complexes:
        """A .npy file of complex128: spectra by ports by ports."""
        return cast(Complexes, self._file('/v1/correlation/batch/npy', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance}))

    def batch_mat(self, *, array: Block, spectra: Iterable[Block] | None = None, normalize: bool | None = None,
            include: Iterable[Literal['matrix', 'first_column', 'eigenvalues', 'positions',
            'envelope_correlation']] | None = None, spectrum: Block | None = None, vary: Iterable[Block] | None = None,
            tolerance: float | None = None) -> bytes:
        """A .mat file of complex128: R, of ports by ports by spectra."""
        return cast(bytes, self._file('/v1/correlation/batch/mat', {'array': array, 'spectra': spectra,
            'normalize': normalize, 'include': include, 'spectrum': spectrum, 'vary': vary, 'tolerance': tolerance}))

    def scf(self, *, spectrum: Block, pattern: Block | None = None, axis: Literal['x', 'y', 'z'] | None = None,
            distances_wavelengths: ArrayLike, series_terms: int | None = None) -> results.ScfResult:
        """The spatial correlation function against distance."""
        return self._result(results.ScfResult, '/v1/scf', {'spectrum': spectrum, 'pattern': pattern, 'axis': axis,
            'distances_wavelengths': distances_wavelengths, 'series_terms': series_terms})

    def coefficients(self, *, spectrum: Block, pattern: Block | None = None, count: int) -> results.CoefficientsResult:
        """The Fourier coefficients of the power azimuth and elevation spectra."""
        return self._result(results.CoefficientsResult, '/v1/coefficients', {'spectrum': spectrum, 'pattern': pattern,
            'count': count})

    def profiles(self, *, array: Block, spectrum: Block, sphere: bool | None = None) -> results.ProfilesResult:
        """Spectrum and pattern against angle, for plotting."""
        return self._result(results.ProfilesResult, '/v1/profiles', {'array': array, 'spectrum': spectrum,
            'sphere': sphere})

    def link(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None, ms: Block | None = None,
            ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None, ms_array: Block | None = None,
            link: Block | None = None, preset: Block | None = None, mean_matrix: ArrayLike | Block | None = None,
            delay_profile: Block | None = None, motion: Block | None = None, include: Iterable[Literal['covariance',
            'terms']] | None = None, lag: Block | None = None) -> results.LinkResult:
        """The mean and the covariance of a link."""
        return self._result(results.LinkResult, '/v1/link', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag})

    def link_npz(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None, ms: Block | None = None,
            ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None, ms_array: Block | None = None,
            link: Block | None = None, preset: Block | None = None, mean_matrix: ArrayLike | Block | None = None,
            delay_profile: Block | None = None, motion: Block | None = None, include: Iterable[Literal['covariance',
            'terms']] | None = None, lag: Block | None = None) -> dict[str, Complexes]:
        """A .npz file of complex128: H_mean, and the covariance R."""
        return cast(dict[str, Complexes], self._file('/v1/link/npz', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag}))

    def link_mat(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None, ms: Block | None = None,
            ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None, ms_array: Block | None = None,
            link: Block | None = None, preset: Block | None = None, mean_matrix: ArrayLike | Block | None = None,
            delay_profile: Block | None = None, motion: Block | None = None, include: Iterable[Literal['covariance',
            'terms']] | None = None, lag: Block | None = None) -> bytes:
        """A .mat file of complex128: H_mean, and the covariance R."""
        return cast(bytes, self._file('/v1/link/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'include': include,
            'lag': lag}))

    def mutual_information(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None,
            ms: Block | None = None, ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None,
            ms_array: Block | None = None, link: Block | None = None, preset: Block | None = None,
            mean_matrix: ArrayLike | Block | None = None, delay_profile: Block | None = None,
            motion: Block | None = None, snr_db: ArrayLike, outage_probabilities: ArrayLike | None = None,
            power_allocation: Literal['equal', 'waterfilling'] | None = None, monte_carlo: Block | None = None,
            simulate: Block | None = None) -> results.MutualInformationResult:
        """The mean, spread and outage of the mutual information."""
        return self._result(results.MutualInformationResult, '/v1/mutual-information', {'bs': bs,
            'bs_matrix': bs_matrix, 'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array,
            'link': link, 'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile,
            'motion': motion, 'snr_db': snr_db, 'outage_probabilities': outage_probabilities,
            'power_allocation': power_allocation, 'monte_carlo': monte_carlo, 'simulate': simulate})

    def channels(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None, ms: Block | None = None,
            ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None, ms_array: Block | None = None,
            link: Block | None = None, preset: Block | None = None, mean_matrix: ArrayLike | Block | None = None,
            delay_profile: Block | None = None, motion: Block | None = None, realizations: int, seed: int | None = None,
            paths: int | None = None) -> results.ChannelsResult:
        """Random channel matrices."""
        return self._result(results.ChannelsResult, '/v1/channels', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths})

    def channels_npy(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None,
            ms: Block | None = None, ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None,
            ms_array: Block | None = None, link: Block | None = None, preset: Block | None = None,
            mean_matrix: ArrayLike | Block | None = None, delay_profile: Block | None = None,
            motion: Block | None = None, realizations: int, seed: int | None = None,
            paths: int | None = None) -> Complexes:
        """A .npy file of complex128: realizations by MS ports by BS ports."""
        return cast(Complexes, self._file('/v1/channels/npy', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths}))

    def channels_mat(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None,
            ms: Block | None = None, ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None,
            ms_array: Block | None = None, link: Block | None = None, preset: Block | None = None,
            mean_matrix: ArrayLike | Block | None = None, delay_profile: Block | None = None,
            motion: Block | None = None, realizations: int, seed: int | None = None, paths: int | None = None) -> bytes:
        """A .mat file of complex128: H, of MS ports by BS ports by realizations."""
        return cast(bytes, self._file('/v1/channels/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'realizations': realizations,
            'seed': seed, 'paths': paths}))

    def time_frequency(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None,
            ms: Block | None = None, ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None,
            ms_array: Block | None = None, link: Block | None = None, preset: Block | None = None,
            mean_matrix: ArrayLike | Block | None = None, delay_profile: Block | None = None,
            motion: Block | None = None, subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None,
            symbols: int | None = None, symbol_period_us: float | None = None,
            include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint',
            'space']] | None = None) -> results.TimeFrequencyResult:
        """The correlation across subcarriers and symbols."""
        return self._result(results.TimeFrequencyResult, '/v1/time-frequency', {'bs': bs, 'bs_matrix': bs_matrix,
            'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link,
            'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion,
            'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us, 'include': include})

    def time_frequency_npz(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None,
            ms: Block | None = None, ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None,
            ms_array: Block | None = None, link: Block | None = None, preset: Block | None = None,
            mean_matrix: ArrayLike | Block | None = None, delay_profile: Block | None = None,
            motion: Block | None = None, subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None,
            symbols: int | None = None, symbol_period_us: float | None = None,
            include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint', 'space']] | None = None) -> dict[str,
            Complexes]:
        """A .npz file of complex128: R_frequency, R_time, R_BS and R_MS."""
        return cast(dict[str, Complexes], self._file('/v1/time-frequency/npz', {'bs': bs, 'bs_matrix': bs_matrix,
            'ms': ms, 'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link,
            'preset': preset, 'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion,
            'subcarriers': subcarriers, 'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols,
            'symbol_period_us': symbol_period_us, 'include': include}))

    def time_frequency_mat(self, *, bs: Block | None = None, bs_matrix: ArrayLike | Block | None = None,
            ms: Block | None = None, ms_matrix: ArrayLike | Block | None = None, bs_array: Block | None = None,
            ms_array: Block | None = None, link: Block | None = None, preset: Block | None = None,
            mean_matrix: ArrayLike | Block | None = None, delay_profile: Block | None = None,
            motion: Block | None = None, subcarriers: int | None = None, subcarrier_spacing_khz: float | None = None,
            symbols: int | None = None, symbol_period_us: float | None = None,
            include: Iterable[Literal['frequency_matrix', 'time_matrix', 'joint', 'space']] | None = None) -> bytes:
        """A .mat file of complex128: R_frequency, R_time, R_BS and R_MS."""
        return cast(bytes, self._file('/v1/time-frequency/mat', {'bs': bs, 'bs_matrix': bs_matrix, 'ms': ms,
            'ms_matrix': ms_matrix, 'bs_array': bs_array, 'ms_array': ms_array, 'link': link, 'preset': preset,
            'mean_matrix': mean_matrix, 'delay_profile': delay_profile, 'motion': motion, 'subcarriers': subcarriers,
            'subcarrier_spacing_khz': subcarrier_spacing_khz, 'symbols': symbols, 'symbol_period_us': symbol_period_us,
            'include': include}))

    def rzf_sinr(self, *, array: Block | None = None, users: Iterable[Block], normalize: bool | None = None,
            regularization: float | None = None, optimize_regularization: bool | None = None,
            monte_carlo: Block | None = None, tolerance: float | None = None,
            simulate: Block | None = None) -> results.RzfResult:
        """Each user's SINR under regularised zero forcing."""
        return self._result(results.RzfResult, '/v1/rzf-sinr', {'array': array, 'users': users, 'normalize': normalize,
            'regularization': regularization, 'optimize_regularization': optimize_regularization,
            'monte_carlo': monte_carlo, 'tolerance': tolerance, 'simulate': simulate})

    def cell(self, *, array: Block, spectrum: Block, downtilts_deg: ArrayLike | None = None,
            bs_height_m: float | None = None, carrier_ghz: float | None = None, tx_power_dbm: float | None = None,
            noise_dbm: float | None = None, shadow_fading_db: float | None = None, path_loss: Literal['itu_uma',
            'tr38901_uma', 'tr38901_umi', 'tr38901_rma'] | None = None, line_of_sight: bool | None = None,
            regularization: float | None = None, monte_carlo: Block | None = None, tilt: Literal['electrical',
            'mechanical'] | None = None, tolerance: float | None = None, simulate: Block | None = None,
            users: Iterable[Block] | None = None, drop: Block | None = None) -> results.CellResult:
        """The rates in a cell at each downtilt."""
        return self._result(results.CellResult, '/v1/cell', {'array': array, 'spectrum': spectrum,
            'downtilts_deg': downtilts_deg, 'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db,
            'path_loss': path_loss, 'line_of_sight': line_of_sight, 'regularization': regularization,
            'monte_carlo': monte_carlo, 'tilt': tilt, 'tolerance': tolerance, 'simulate': simulate, 'users': users,
            'drop': drop})

    def multicell_sinr(self, *, pilot_gain_db: float | None = None, precoder: Literal['rzf', 'mr'] | None = None,
            beam_scaling: Literal['per_user', 'total'] | None = None, array: Block | None = None,
            users: Iterable[Block], normalize: bool | None = None, regularization: float | None = None,
            monte_carlo: Block | None = None, tolerance: float | None = None,
            simulate: Block | None = None) -> results.MulticellResult:
        """Each user's SINR in a network whose links are given."""
        return self._result(results.MulticellResult, '/v1/multicell-sinr', {'pilot_gain_db': pilot_gain_db,
            'precoder': precoder, 'beam_scaling': beam_scaling, 'array': array, 'users': users, 'normalize': normalize,
            'regularization': regularization, 'monte_carlo': monte_carlo, 'tolerance': tolerance, 'simulate': simulate})

    def network(self, *, array: Block, spectrum: Block | None = None, downtilts_deg: ArrayLike | None = None,
            bs_height_m: float | None = None, carrier_ghz: float | None = None, tx_power_dbm: float | None = None,
            noise_dbm: float | None = None, shadow_fading_db: float | None = None, path_loss: Literal['itu_uma',
            'tr38901_uma', 'tr38901_umi', 'tr38901_rma'] | None = None, line_of_sight: bool | None = None,
            regularization: float | None = None, monte_carlo: Block | None = None, tilt: Literal['electrical',
            'mechanical'] | None = None, tolerance: float | None = None, simulate: Block | None = None,
            pilot_gain_db: float | None = None, precoder: Literal['rzf', 'mr'] | None = None,
            beam_scaling: Literal['per_user', 'total'] | None = None, hexagonal: Block | None = None,
            sectors: Iterable[Block] | None = None, users: Iterable[Block] | None = None, drop: Block | None = None,
            csi_error: float | None = None, shadowing_std_db: float | None = None, shadowing_seed: int | None = None,
            scenario: Block | None = None) -> results.NetworkResult:
        """The rates in a network at each downtilt."""
        return self._result(results.NetworkResult, '/v1/network', {'array': array, 'spectrum': spectrum,
            'downtilts_deg': downtilts_deg, 'bs_height_m': bs_height_m, 'carrier_ghz': carrier_ghz,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'shadow_fading_db': shadow_fading_db,
            'path_loss': path_loss, 'line_of_sight': line_of_sight, 'regularization': regularization,
            'monte_carlo': monte_carlo, 'tilt': tilt, 'tolerance': tolerance, 'simulate': simulate,
            'pilot_gain_db': pilot_gain_db, 'precoder': precoder, 'beam_scaling': beam_scaling, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'csi_error': csi_error,
            'shadowing_std_db': shadowing_std_db, 'shadowing_seed': shadowing_seed, 'scenario': scenario})

    def scenario(self, *, scenario: Block, hexagonal: Block | None = None, sectors: Iterable[Block] | None = None,
            users: Iterable[Block] | None = None, drop: Block | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: Block | None = None, ms_array: Block | None = None, strongest: int | None = None,
            include: Iterable[str] | None = None) -> results.ScenarioResult:
        """Each user's strongest links in a 3GPP scenario."""
        return self._result(results.ScenarioResult, '/v1/scenario', {'scenario': scenario, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array,
            'strongest': strongest, 'include': include})

    def scenario_npz(self, *, scenario: Block, hexagonal: Block | None = None, sectors: Iterable[Block] | None = None,
            users: Iterable[Block] | None = None, drop: Block | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: Block | None = None, ms_array: Block | None = None, strongest: int | None = None,
            include: Iterable[str] | None = None) -> dict[str, Complexes]:
        """A .npz file: R_BS of users by strongest by ports by ports, direct_BS, loss_db, sector, and perhaps R_MS."""
        return cast(dict[str, Complexes], self._file('/v1/scenario/npz', {'scenario': scenario, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array,
            'strongest': strongest, 'include': include}))

    def scenario_mat(self, *, scenario: Block, hexagonal: Block | None = None, sectors: Iterable[Block] | None = None,
            users: Iterable[Block] | None = None, drop: Block | None = None, carrier_ghz: float | None = None,
            bs_height_m: float | None = None, tx_power_dbm: float | None = None, noise_dbm: float | None = None,
            array: Block | None = None, ms_array: Block | None = None, strongest: int | None = None,
            include: Iterable[str] | None = None) -> bytes:
        """A .mat file: R_BS of ports by ports by strongest by users, direct_BS, loss_db, sector, and perhaps R_MS."""
        return cast(bytes, self._file('/v1/scenario/mat', {'scenario': scenario, 'hexagonal': hexagonal,
            'sectors': sectors, 'users': users, 'drop': drop, 'carrier_ghz': carrier_ghz, 'bs_height_m': bs_height_m,
            'tx_power_dbm': tx_power_dbm, 'noise_dbm': noise_dbm, 'array': array, 'ms_array': ms_array,
            'strongest': strongest, 'include': include}))

    def read_msi(self, file: File, *, horizontal_direction: Literal['clockwise', 'counterclockwise'] | None = None,
            vertical_origin: Literal['horizon', 'zenith'] | None = None) -> results.MsiResult:
        """Read a Planet/MSI pattern file."""
        return self._result(results.MsiResult, '/v1/patterns/msi', {'horizontal_direction': horizontal_direction,
            'vertical_origin': vertical_origin}, file)

    def read_pattern(self, file: File, *, horizontal_direction: Literal['clockwise', 'counterclockwise'] | None = None,
            vertical_origin: Literal['horizon', 'zenith'] | None = None, frequency_mhz: float | None = None,
            block: int | None = None, boresight: Literal['x', 'z'] | None = None, gain_dbi: float | None = None,
            input_power_w: float | None = None, step_deg: float | None = None) -> results.PatternFileResult:
        """Read an antenna's pattern file, of any known format."""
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
