// Nine routes and a refusal through the generated Go client.
package main

import (
	"context"
	"fmt"
	"io"
	"os"

	m "example/client"
)

func main() {
	settings := m.NewConfiguration()
	settings.Servers = m.ServerConfigurations{{URL: "http://127.0.0.1:8000"}}
	if url := os.Getenv("MIMOCORR_URL"); url != "" {
		settings.Servers[0].URL = url
	}
	api, ctx := m.NewAPIClient(settings).DefaultAPI, context.Background()

	array := m.AntennaArray{Type: "ula", Elements: m.PtrInt32(16)}
	azimuth := m.AzimuthDistribution{Type: "von_mises", MeanDeg: m.PtrFloat64(30), Kappa: m.PtrFloat64(5)}
	bs := m.LinkEnd{Array: array, Spectrum: m.Spectrum{Azimuth: &azimuth}}

	found, _, err := api.Correlation(ctx).CorrelationRequest(m.CorrelationRequest{Bs: &bs}).Execute()
	check(err)
	matrix := found.Bs.Matrix
	fmt.Println("correlation", matrix.Real[1][0], matrix.Imag[1][0])

	link := m.MutualInformationRequest{Bs: &bs, MsMatrix: matrix, SnrDb: []float64{10}}
	information, _, err := api.MutualInformation(ctx).MutualInformationRequest(link).Execute()
	check(err)
	fmt.Println("information", information.Points[0].MeanBits)

	users := []m.RzfUser{{Spectrum: &bs.Spectrum, SnrDb: 10}, {Matrix: matrix, SnrDb: 20}}
	rates, _, err := api.RzfSinr(ctx).RzfRequest(m.RzfRequest{Array: &array, Users: users}).Execute()
	check(err)
	fmt.Println("sinr", rates.Users[1].Sinr)

	motion := m.Motion{MaxDopplerHz: m.PtrFloat64(100)}
	grid := m.TimeFrequencyRequest{Motion: &motion, Symbols: m.PtrInt32(2), SymbolPeriodUs: m.PtrFloat64(500)}
	lags, _, err := api.TimeFrequency(ctx).TimeFrequencyRequest(grid).Execute()
	check(err)
	fmt.Println("time", lags.Time.Real[1])

	urban, drop := m.Scenario{Type: "uma"}, m.NetworkDrop{Users: 3}
	world, _, err := api.Scenario(ctx).ScenarioRequest(m.ScenarioRequest{Scenario: urban, Drop: &drop}).Execute()
	check(err)
	fmt.Println("gain", world.Users[0].Links[0].GainDb)
	study := m.NetworkRequest{Array: &array, Scenario: &urban, Drop: &drop, Simulate: &m.Simulate{StandardErrorBits: m.PtrFloat64(0.1)}}
	network, _, err := api.Network(ctx).NetworkRequest(study).Execute()
	check(err)
	fmt.Println("rate", network.Sweep[0].MeanRateBits)

	links := m.ScenarioChannelsRequest{Array: &array, Scenario: urban, Drop: &drop}
	channels, _, err := api.ScenarioChannelsNpz(ctx).ScenarioChannelsRequest(links).Execute()
	check(err)
	defer os.Remove(channels.Name()) // the client keeps the answer in a temporary file
	content, err := io.ReadAll(channels)
	check(err)
	check(os.WriteFile("channels.npz", content, 0o644))

	table, err := os.Open("sites.csv")
	check(err)
	sites, _, err := api.ReadSites(ctx).File(table).Execute()
	check(err)
	area := m.CoverageRequest{Array: &array, Scenario: &urban, Sectors: sites.Sectors, Grid: &m.CoverageGrid{StepM: 400}}
	coverage, _, err := api.Coverage(ctx).CoverageRequest(area).Execute()
	check(err)
	fmt.Println("map", coverage.FairRateBits)

	bs.Array.Elements = nil
	_, reply, err := api.Correlation(ctx).CorrelationRequest(m.CorrelationRequest{Bs: &bs}).Execute()
	fmt.Println("refusal", reply.StatusCode, err.(*m.GenericOpenAPIError).Model().(m.Problem).Errors[0].Field)
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
