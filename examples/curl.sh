#!/bin/sh
# The paper's base station: its first column as JSON, then the whole matrix in correlation.npz.
set -eu
url=${MIMOCORR_URL:-http://127.0.0.1:8000}
bs='{
  "array": {"type": "ula", "elements": 20,
            "pattern": {"type": "parabolic", "vertical_beamwidth_deg": 15, "downtilt_deg": 5}},
  "spectrum": {"azimuth": {"type": "von_mises", "mean_deg": 120, "kappa": 5},
               "zenith": {"type": "laplacian", "mean_deg": 90, "spread_deg": 7}}
}'

curl -sS --fail-with-body "$url/v1/correlation" -d "{\"bs\": $bs, \"include\": [\"first_column\"]}"
echo
curl -sS --fail-with-body "$url/v1/correlation/npz" -d "{\"bs\": $bs}" -o correlation.npz
