// The network view. Each downtilt is a request of its own, so the plots grow as the answers arrive.

import { steerable } from "./fields.js";
import { linePlot, networkMap, steps } from "./plots.js";
import { linkEnd } from "./state.js";

export const NETWORK_FIGURES = {
  map: "Network: sectors and users",
  rates: "Network: distribution of rates",
  sweep: "Network: rate against downtilt",
};

const DOWNTILTS = steps(8, 3);

export async function network(state, ask, show, progress) {
  const { rings, site_distance_m, users, pilot_gain_db, precoder } = state.network;
  const tilt = steerable(state) ? "electrical" : "mechanical";
  const study = { ...linkEnd(state), hexagonal: { rings, site_distance_m }, drop: { users }, pilot_gain_db, precoder, tilt };
  const sweep = [];
  progress(0);
  for (const downtilt of DOWNTILTS) {
    const found = await ask("network", { ...study, downtilts_deg: [downtilt] });
    sweep.push(found.sweep[0]);
    const best = sweep.reduce((a, b) => (b.mean_rate_bits > a.mean_rate_bits ? b : a));
    const at = `At the best downtilt${sweep.length < DOWNTILTS.length ? " so far" : ""}, ${best.downtilt_deg}°.`;
    show("map", networkMap(found.sectors, found.users, best, (rings + 0.75) * site_distance_m), at, "", false);

    const sorted = [...best.rates_bits].sort((a, b) => a - b);
    const shares = [{ x: sorted, y: steps(sorted.length, 1 / sorted.length, 1 / sorted.length) }];
    show("rates", linePlot({ xLabel: "rate (bit/s/Hz)", yLabel: "share of users below", yRange: [0, 1], series: shares }), at, "", false);

    const x = sweep.map((point) => point.downtilt_deg);
    const series = [
      { name: "mean", x, y: sweep.map((point) => point.mean_rate_bits), dots: true },
      { name: "edge (5%)", x, y: sweep.map((point) => point.edge_rate_bits) },
    ];
    const plot = linePlot({ xLabel: `${tilt} downtilt (°)`, yLabel: "rate (bit/s/Hz)", xRange: [0, DOWNTILTS.at(-1)], series });
    show("sweep", plot, `${found.sectors.length} sectors, ${users} users; ${sweep.length} of ${DOWNTILTS.length} downtilts.`);
    progress(sweep.length / DOWNTILTS.length);
  }
}
