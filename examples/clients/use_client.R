# Nine routes and a refusal through the generated R client.
library(openapi)

api <- DefaultApi$new(ApiClient$new(base_path = Sys.getenv("MIMOCORR_URL", "http://127.0.0.1:8000")))
array <- AntennaArray$new(type = "ula", elements = 16)
spectrum <- Spectrum$new(azimuth = AzimuthDistribution$new(type = "von_mises", mean_deg = 30, kappa = 5))
bs <- LinkEnd$new(array = array, spectrum = spectrum)
show <- function(name, ...) cat(name, sprintf("%.17g", c(...)), "\n")

matrix <- api$Correlation(CorrelationRequest$new(bs = bs))$bs$matrix
numbers <- function(rows) t(sapply(rows, unlist))
R <- numbers(matrix$real) + 1i * numbers(matrix$imag)
show("correlation", Re(R[2, 1]), Im(R[2, 1]))

link <- MutualInformationRequest$new(bs = bs, ms_matrix = matrix, snr_db = list(""))
link$snr_db <- list(10) # the generated constructor takes only text in a list
show("information", api$MutualInformation(link)$points[[1]]$mean_bits)

users <- list(RzfUser$new(spectrum = spectrum, snr_db = 10), RzfUser$new(matrix = matrix, snr_db = 20))
show("sinr", api$RzfSinr(RzfRequest$new(array = array, users = users))$users[[2]]$sinr)

grid <- TimeFrequencyRequest$new(motion = Motion$new(max_doppler_hz = 100), symbols = 2, symbol_period_us = 500)
show("time", api$TimeFrequency(grid)$time$real[[2]])

urban <- Scenario$new(type = "uma")
drop <- NetworkDrop$new(users = 3)
show("gain", api$Scenario(ScenarioRequest$new(scenario = urban, drop = drop))$users[[1]]$links[[1]]$gain_db)
study <- NetworkRequest$new(array = array, scenario = urban, drop = drop, simulate = Simulate$new(standard_error_bits = 0.1))
show("rate", api$Network(study)$sweep[[1]]$mean_rate_bits)

links <- ScenarioChannelsRequest$new(array = array, scenario = urban, drop = drop)
writeBin(api$ScenarioChannelsNpzWithHttpInfo(links, .parse = FALSE)$response, "channels.npz")

# The client's ReadSites does not send the file, so httr sends it.
sent <- httr::POST(paste0(api$api_client$base_path, "/v1/sites/file"), body = httr::upload_file("sites.csv"))
sectors <- SiteTableResult$new()$fromJSON(httr::content(sent, "text", encoding = "UTF-8"))$sectors
area <- CoverageRequest$new(array = array, scenario = urban, sectors = sectors, grid = CoverageGrid$new(step_m = 400))
show("map", api$Coverage(area)$fair_rate_bits)

unfinished <- LinkEnd$new(array = AntennaArray$new(type = "ula"), spectrum = spectrum)
reply <- api$Correlation(CorrelationRequest$new(bs = unfinished))
cat("refusal", reply$status_code, jsonlite::fromJSON(reply$response$response_as_text())$errors$field[1], "\n")
