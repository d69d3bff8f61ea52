// Nine routes and a refusal through the generated TypeScript client.
import { AntennaArray, Configuration, DefaultApi, ProblemFromJSON, ResponseError, Spectrum } from "./client";

declare const process: { env: Record<string, string | undefined> };
declare const require: (name: string) => any;
const files = require("node:fs");

async function main() {
  const api = new DefaultApi(new Configuration({ basePath: process.env.MIMOCORR_URL ?? "http://127.0.0.1:8000" }));
  const array: AntennaArray = { type: "ula", elements: 16 };
  const spectrum: Spectrum = { azimuth: { type: "von_mises", meanDeg: 30, kappa: 5 } };
  const bs = { array, spectrum };

  const matrix = (await api.correlation({ correlationRequest: { bs } })).bs!.matrix!;
  const R = matrix.real.map((row, s) => row.map((re, t) => ({ re, im: matrix.imag![s][t] })));
  console.log("correlation", R[1][0].re, R[1][0].im);

  const link = await api.mutualInformation({ mutualInformationRequest: { bs, msMatrix: matrix, snrDb: [10] } });
  console.log("information", link.points[0].meanBits);

  const users = [{ spectrum, snrDb: 10 }, { matrix, snrDb: 20 }];
  console.log("sinr", (await api.rzfSinr({ rzfRequest: { array, users } })).users[1].sinr);

  const grid = { motion: { maxDopplerHz: 100 }, symbols: 2, symbolPeriodUs: 500 };
  console.log("time", (await api.timeFrequency({ timeFrequencyRequest: grid })).time.real[1]);

  const world = { scenario: { type: "uma" }, drop: { users: 3 } } as const;
  console.log("gain", (await api.scenario({ scenarioRequest: world })).users[0].links[0].gainDb);
  const study = { ...world, array, simulate: { standardErrorBits: 0.1 } };
  console.log("rate", (await api.network({ networkRequest: study })).sweep[0].meanRateBits);

  const channels = await api.scenarioChannelsNpz({ scenarioChannelsRequest: { ...world, array } });
  files.writeFileSync("channels.npz", new Uint8Array(await channels.arrayBuffer()));

  const { sectors } = await api.readSites({ file: new Blob([files.readFileSync("sites.csv")]) });
  const area = { array, scenario: world.scenario, sectors, grid: { stepM: 400 } };
  console.log("map", (await api.coverage({ coverageRequest: area })).fairRateBits);

  try {
    await api.correlation({ correlationRequest: { bs: { array: { type: "ula" }, spectrum } } });
  } catch (error) {
    if (!(error instanceof ResponseError)) throw error;
    console.log("refusal", error.response.status, ProblemFromJSON(await error.response.json()).errors[0].field);
  }
}

main();
