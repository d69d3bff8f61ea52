"""Nine routes and a refusal through the generated Python client."""

import os
from pathlib import Path

import numpy as np
import openapi_client as m

api = m.DefaultApi(m.ApiClient(m.Configuration(host=os.environ.get("MIMOCORR_URL", "http://127.0.0.1:8000"))))
array = m.AntennaArray(type="ula", elements=16)
spectrum = m.Spectrum(azimuth=m.AzimuthDistribution(type="von_mises", mean_deg=30, kappa=5))
end = m.LinkEnd(array=array, spectrum=spectrum)

matrix = api.correlation(m.CorrelationRequest(bs=end)).bs.matrix
R = np.array(matrix.real) + 1j * np.array(matrix.imag)
print("correlation", R[1, 0].real, R[1, 0].imag)

link = m.MutualInformationRequest(bs=end, ms_matrix=matrix, snr_db=[10])
print("information", api.mutual_information(link).points[0].mean_bits)

users = [m.RzfUser(spectrum=spectrum, snr_db=10), m.RzfUser(matrix=matrix, snr_db=20)]
print("sinr", api.rzf_sinr(m.RzfRequest(array=array, users=users)).users[1].sinr)

grid = m.TimeFrequencyRequest(motion=m.Motion(max_doppler_hz=100), symbols=2, symbol_period_us=500)
print("time", api.time_frequency(grid).time.real[1])

urban, drop = m.Scenario(type="uma"), m.NetworkDrop(users=3)
print("gain", api.scenario(m.ScenarioRequest(scenario=urban, drop=drop)).users[0].links[0].gain_db)
study = m.NetworkRequest(array=array, scenario=urban, drop=drop, simulate=m.Simulate(standard_error_bits=0.1))
print("rate", api.network(study).sweep[0].mean_rate_bits)

channels = api.scenario_channels_npz(m.ScenarioChannelsRequest(array=array, scenario=urban, drop=drop))
Path("channels.npz").write_bytes(channels)

sectors = api.read_sites("sites.csv").sectors
area = m.CoverageRequest(array=array, scenario=urban, sectors=sectors, grid=m.CoverageGrid(step_m=400))
print("map", api.coverage(area).fair_rate_bits)

try:
    api.correlation(m.CorrelationRequest(bs=m.LinkEnd(array=m.AntennaArray(type="ula"), spectrum=spectrum)))
except m.ApiException as refusal:
    print("refusal", refusal.status, m.Problem.from_json(refusal.body).errors[0].var_field)
