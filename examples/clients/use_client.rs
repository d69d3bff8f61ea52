//! Nine routes and a refusal through the generated Rust client.

use openapi::apis::{configuration::Configuration, default_api as api, Error};
use openapi::models::{self as m, antenna_array, azimuth_distribution, scenario};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let base_path = std::env::var("MIMOCORR_URL").unwrap_or_else(|_| "http://127.0.0.1:8000".into());
    let service = Configuration { base_path, ..Default::default() };

    let array = m::AntennaArray { elements: Some(16), ..m::AntennaArray::new(antenna_array::Type::Ula) };
    let von_mises = m::AzimuthDistribution::new(azimuth_distribution::Type::VonMises);
    let azimuth = m::AzimuthDistribution { mean_deg: Some(30.0), kappa: Some(5.0), ..von_mises };
    let spectrum = m::Spectrum { azimuth: Some(Box::new(azimuth)), ..Default::default() };
    let end = |array: &m::AntennaArray| Some(Box::new(m::LinkEnd::new(array.clone(), spectrum.clone())));

    let found = api::correlation(&service, m::CorrelationRequest { bs: end(&array), ..Default::default() })?;
    let matrix = found.bs.and_then(|bs| bs.matrix).ok_or("no matrix")?;
    println!("correlation {} {}", matrix.real[1][0], matrix.imag.as_ref().ok_or("no imag")?[1][0]);

    let mut link = m::MutualInformationRequest::new(vec![10.0]);
    (link.bs, link.ms_matrix) = (end(&array), Some(matrix.clone()));
    println!("information {}", api::mutual_information(&service, link)?.points[0].mean_bits);

    let users = vec![
        m::RzfUser { spectrum: Some(Box::new(spectrum.clone())), ..m::RzfUser::new(10.0) },
        m::RzfUser { matrix: Some(matrix), ..m::RzfUser::new(20.0) },
    ];
    let cell = m::RzfRequest { array: Some(Box::new(array.clone())), ..m::RzfRequest::new(users) };
    println!("sinr {}", api::rzf_sinr(&service, cell)?.users[1].sinr);

    let motion = Some(Box::new(m::Motion { max_doppler_hz: Some(100.0), ..Default::default() }));
    let grid = m::TimeFrequencyRequest { motion, symbols: Some(2), symbol_period_us: Some(500.0), ..Default::default() };
    println!("time {}", api::time_frequency(&service, grid)?.time.real[1]);

    let (urban, drop) = (m::Scenario::new(scenario::Type::Uma), Some(Box::new(m::NetworkDrop::new(3))));
    let world = m::ScenarioRequest { drop: drop.clone(), ..m::ScenarioRequest::new(urban.clone()) };
    println!("gain {}", api::scenario(&service, world)?.users[0].links[0].gain_db);
    let simulate = Some(Box::new(m::Simulate { standard_error_bits: Some(0.1), ..Default::default() }));
    let (array, scenario) = (Some(Box::new(array)), Some(Box::new(urban.clone())));
    let study = m::NetworkRequest { array: array.clone(), scenario: scenario.clone(), drop: drop.clone(), simulate, ..Default::default() };
    println!("rate {}", api::network(&service, study)?.sweep[0].mean_rate_bits);

    let links = m::ScenarioChannelsRequest { array: array.clone(), drop, ..m::ScenarioChannelsRequest::new(urban) };
    std::fs::write("channels.npz", api::scenario_channels_npz(&service, links)?.bytes()?)?;

    let sectors = Some(api::read_sites(&service, "sites.csv".into(), None, None)?.sectors);
    let grid = Some(Box::new(m::CoverageGrid::new(400.0)));
    let area = m::CoverageRequest { array, scenario, sectors, grid, ..Default::default() };
    println!("map {}", api::coverage(&service, area)?.fair_rate_bits);

    let unfinished = m::CorrelationRequest { bs: end(&m::AntennaArray::new(antenna_array::Type::Ula)), ..Default::default() };
    if let Err(Error::ResponseError(reply)) = api::correlation(&service, unfinished) {
        let problem: m::Problem = serde_json::from_str(&reply.content)?;
        println!("refusal {} {}", reply.status.as_u16(), problem.errors[0].field);
    }
    Ok(())
}
