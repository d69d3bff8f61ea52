"""The fields of each result. `make openapi` writes this file."""

from mimocorr.values import Complexes, Floats, Integers, Result


class Notice(Result):
    code: str
    message: str


class Position(Result):
    x: float | None = None
    y: float | None = None
    z: float | None = None


class Correlation(Result):
    ports: int
    mean_power: float
    structure: str
    error_estimate: float
    matrix: Complexes | None = None
    first_column: Complexes | None = None
    eigenvalues: Floats | None = None
    positions_wavelengths: list[Position] | None = None
    envelope_correlation: Floats | None = None


class CorrelationResult(Result):
    warnings: list[Notice]
    bs: Correlation | None = None
    ms: Correlation | None = None


class BatchResult(Result):
    warnings: list[Notice]
    results: list[Correlation]


class ScfResult(Result):
    warnings: list[Notice]
    correlation: Complexes
    error_estimate: float


class AzimuthDistribution(Result):
    type: str
    mean_deg: float | None = None
    spread_deg: float | None = None
    width_deg: float | None = None
    angles_deg: Floats | None = None
    power: Floats | None = None
    power_db: Floats | None = None
    a: Floats | None = None
    b: Floats | None = None
    kappa: float | None = None
    exponent: float | None = None


class ZenithDistribution(Result):
    type: str
    mean_deg: float | None = None
    spread_deg: float | None = None
    width_deg: float | None = None
    angles_deg: Floats | None = None
    power: Floats | None = None
    power_db: Floats | None = None
    a: Floats | None = None
    b: Floats | None = None
    measure: str | None = None


class CoefficientsResult(Result):
    warnings: list[Notice]
    azimuth: AzimuthDistribution
    zenith: ZenithDistribution


class Profile(Result):
    angles_deg: Floats
    power_share: Floats
    gain_dbi: Floats


class ProfilesResult(Result):
    warnings: list[Notice]
    azimuth: Profile
    zenith: Profile
    sphere_dbi: Floats | None = None


class LinkTerm(Result):
    ms: Complexes
    bs: Complexes


class LinkResult(Result):
    warnings: list[Notice]
    bs_ports: int
    ms_ports: int
    mean: Complexes
    error_estimate: float
    covariance: Complexes | None = None
    terms: list[LinkTerm] | None = None


class SimulatedInformation(Result):
    mean_bits: float
    std_bits: float
    standard_error_bits: float
    outage_bits: Floats


class SimulationSummary(Result):
    standard_error_bits: float
    realizations: int


class InformationPoint(Result):
    snr_db: float
    mean_bits: float
    std_bits: float
    nats_per_bs_port: float
    kappa: float
    kappa_bar: float
    outage_bits: Floats
    monte_carlo: SimulatedInformation | None = None
    simulation: SimulationSummary | None = None


class MutualInformationResult(Result):
    warnings: list[Notice]
    bs_ports: int
    ms_ports: int
    points: list[InformationPoint]
    simulation: SimulationSummary | None = None


class ChannelsResult(Result):
    warnings: list[Notice]
    channels: Complexes


class TimeFrequencyResult(Result):
    warnings: list[Notice]
    mean_power: float
    error_estimate: float
    frequency: Complexes
    time: Complexes
    mean_delay_ns: float | None = None
    delay_spread_ns: float | None = None
    mean_doppler_hz: float
    doppler_spread_hz: float
    frequency_matrix: Complexes | None = None
    time_matrix: Complexes | None = None
    joint: Complexes | None = None
    bs: Complexes | None = None
    ms: Complexes | None = None


class SimulatedRate(Result):
    rate_bits: float
    standard_error_bits: float


class UserRate(Result):
    sinr: float
    sinr_db: float | None = None
    rate_bits: float
    monte_carlo: SimulatedRate | None = None


class RzfResult(Result):
    warnings: list[Notice]
    regularization: float
    sum_rate_bits: float
    mean_rate_bits: float
    users: list[UserRate]
    simulation: SimulationSummary | None = None


class PlacedUser(Result):
    x_m: float
    y_m: float
    height_m: float
    azimuth_deg: float
    zenith_deg: float
    path_loss_db: float
    snr_db: float


class SweepPoint(Result):
    downtilt_deg: float
    mean_rate_bits: float
    min_rate_bits: float
    rates_bits: Floats
    monte_carlo: SimulatedRate | None = None
    simulation: SimulationSummary | None = None


class CellResult(Result):
    warnings: list[Notice]
    users: list[PlacedUser]
    sweep: list[SweepPoint]
    best_downtilt_deg: float


class SimulatedBound(Result):
    rate_bits: float
    standard_error_bits: float
    ergodic_rate_bits: float
    unit_beam_rate_bits: float


class MulticellUserRate(Result):
    sinr: float
    sinr_db: float | None = None
    rate_bits: float
    signal: float
    gain_uncertainty: float
    intra_cell_interference: float
    inter_cell_interference: float
    estimation_error: float
    monte_carlo: SimulatedBound | None = None


class MulticellResult(Result):
    warnings: list[Notice]
    sum_rate_bits: float
    mean_rate_bits: float
    users: list[MulticellUserRate]
    simulation: SimulationSummary | None = None


class PlacedSector(Result):
    x_m: float
    y_m: float
    height_m: float
    bearing_deg: float


class GroundPoint(Result):
    x_m: float
    y_m: float
    height_m: float
    indoor: bool | None = None


class NetworkPoint(Result):
    downtilt_deg: float
    mean_rate_bits: float
    median_rate_bits: float
    edge_rate_bits: float
    serving_sectors: Integers
    rates_bits: Floats
    geometry_db: Floats
    monte_carlo: SimulatedBound | None = None
    simulation: SimulationSummary | None = None
    coupling_gain_db: Floats | None = None


class NetworkResult(Result):
    warnings: list[Notice]
    sectors: list[PlacedSector]
    users: list[GroundPoint]
    best_downtilt_deg: float
    sweep: list[NetworkPoint]


class ScenarioSector(Result):
    x_m: float
    y_m: float
    height_m: float
    bearing_deg: float
    site: int


class Distance(Result):
    from_wavelengths: float | None = None
    to_wavelengths: float | None = None
    from_m: float | None = None
    to_m: float | None = None
    carrier_ghz: float | None = None
    spherical_amplitude: bool | None = None


class Cluster(Result):
    power: float | None = None
    azimuth: AzimuthDistribution
    zenith: ZenithDistribution | None = None
    power_db: float | None = None
    distance: Distance | None = None


class Ray(Result):
    power: float | None = None
    azimuth_deg: float
    zenith_deg: float | None = None
    power_db: float | None = None
    distance: Distance | None = None


class VonMisesFisher(Result):
    azimuth_deg: float
    zenith_deg: float
    kappa: float


class Cdl(Result):
    azimuth_mean_deg: float | None = None
    azimuth_spread_deg: float | None = None
    zenith_mean_deg: float | None = None
    zenith_spread_deg: float | None = None
    model: str
    side: str


class Spectrum(Result):
    azimuth: AzimuthDistribution | None = None
    zenith: ZenithDistribution | None = None
    clusters: list[Cluster] | None = None
    rays: list[Ray] | None = None
    von_mises_fisher: VonMisesFisher | None = None
    cdl: Cdl | None = None
    absolute_power: bool | None = None
    distance: Distance | None = None


class JointCluster(Result):
    power: float | None = None
    power_db: float | None = None
    departure: Spectrum
    arrival: Spectrum
    delay_ns: float | None = None


class Direction(Result):
    azimuth_deg: float
    zenith_deg: float | None = None


class LineOfSight(Result):
    k_factor_db: float | None = None
    departure: Direction
    arrival: Direction
    delay_ns: float | None = None
    distance: Distance | None = None


class CdlAngles(Result):
    azimuth_mean_deg: float | None = None
    azimuth_spread_deg: float | None = None
    zenith_mean_deg: float | None = None
    zenith_spread_deg: float | None = None


class JointCdl(Result):
    model: str
    departure: CdlAngles | None = None
    arrival: CdlAngles | None = None
    delay_spread_ns: float | None = None


class JointLink(Result):
    clusters: list[JointCluster] | None = None
    line_of_sight: LineOfSight | None = None
    cdl: JointCdl | None = None
    xpr_db: float | None = None
    normalize: bool | None = None


class ScenarioLink(Result):
    sector: int
    distance_m: float
    line_of_sight: bool
    path_loss_db: float
    shadowing_db: float
    gain_db: float
    delay_spread_ns: float
    asd_deg: float
    asa_deg: float
    zsd_deg: float
    zsa_deg: float
    k_factor_db: float | None = None
    link: JointLink | None = None


class ScenarioUser(Result):
    x_m: float
    y_m: float
    height_m: float
    indoor: bool
    geometry_db: float
    sir_db: float | None = None
    links: list[ScenarioLink]


class ScenarioResult(Result):
    warnings: list[Notice]
    sectors: list[ScenarioSector]
    users: list[ScenarioUser]


class AntennaPattern(Result):
    type: str
    horizontal_beamwidth_deg: float | None = None
    vertical_beamwidth_deg: float | None = None
    downtilt_deg: float | None = None
    gain_dbi: float | None = None
    max_attenuation_db: float | None = None
    subarray_elements: int | None = None
    subarray_spacing_wavelengths: float | None = None
    azimuth_deg: Floats | None = None
    horizontal_db: Floats | None = None
    zenith_deg: Floats | None = None
    vertical_db: Floats | None = None
    length_wavelengths: float | None = None
    azimuth_exponent: float | None = None
    zenith_exponent: float | None = None
    samples_dbi: Floats | None = None


class MsiResult(Result):
    warnings: list[Notice]
    pattern: AntennaPattern
    name: str | None = None
    frequency_mhz: float | None = None
    horizontal_beamwidth_deg: float | None = None
    vertical_beamwidth_deg: float | None = None
    downtilt_deg: float


class Peak(Result):
    gain_dbi: float
    azimuth_deg: float
    zenith_deg: float


class PortField(Result):
    azimuth_deg: Floats
    zenith_deg: Floats
    theta: Complexes
    phi: Complexes


class PatternFileResult(Result):
    warnings: list[Notice]
    format: str
    quantity: str
    frequencies_mhz: Floats
    frequency_mhz: float | None = None
    blocks: int
    peak: Peak
    pattern: AntennaPattern
    field: PortField | None = None


class Health(Result):
    warnings: list[Notice]
    status: str


class Readiness(Result):
    warnings: list[Notice]
    status: str
    redis: str


class Limits(Result):
    warnings: list[Notice]
    max_body_bytes: int
    max_nesting: int
    max_json_containers: int
    max_json_values: int
    max_list_length: int
    max_ports: int
    max_aperture_wavelengths: float
    max_spectra: int
    max_users: int
    max_series_terms: int
    max_coefficients: int
    max_response_bytes: int
    max_memory_bytes: int
    max_work_seconds: float
