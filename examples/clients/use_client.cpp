// Nine routes and a refusal through the generated Qt client.
#include <QCoreApplication>
#include <QFile>
#include <complex>
#include <cstdio>
#include <vector>

#include "OAIDefaultApi.h"
#include "OAIProblem.h"

using namespace OpenAPI;

int main(int argc, char** argv) {
  QCoreApplication app(argc, argv);
  OAIDefaultApi api;
  api.setNewServerForAllOperations(QUrl(qEnvironmentVariable("MIMOCORR_URL", "http://127.0.0.1:8000")));

  OAIAntennaArray array;
  array.setType("ula");
  const OAIAntennaArray incomplete = array;
  array.setElements(16);
  OAIAzimuthDistribution azimuth;
  azimuth.setType("von_mises");
  azimuth.setMeanDeg(30);
  azimuth.setKappa(5);
  OAISpectrum spectrum;
  spectrum.setAzimuth(azimuth);
  OAILinkEnd end;
  end.setArray(array);
  end.setSpectrum(spectrum);
  OAICorrelationRequest request;
  request.setBs(end);
  OAIMatrix matrix;
  OAIScenario urban;
  urban.setType("uma");
  OAINetworkDrop drop;
  drop.setUsers(3);

  // Each answer sends the next request.
  QObject::connect(&api, &OAIDefaultApi::correlationSignal, [&](OAICorrelationResult result) {
    matrix = result.getBs().getMatrix();
    const auto real = matrix.getReal(), imag = matrix.getImag();
    std::vector<std::vector<std::complex<double>>> R(real.size());
    for (int s = 0; s < real.size(); ++s) {
      for (int t = 0; t < real.size(); ++t) R[s].emplace_back(real[s][t], imag[s][t]);
    }
    std::printf("correlation %.17g %.17g\n", R[1][0].real(), R[1][0].imag());
    OAIMutualInformationRequest link;
    link.setBs(end);
    link.setMsMatrix(matrix);
    link.setSnrDb({10});
    api.mutualInformation(link);
  });
  QObject::connect(&api, &OAIDefaultApi::mutualInformationSignal, [&](OAIMutualInformationResult result) {
    std::printf("information %.17g\n", result.getPoints()[0].getMeanBits());
    OAIRzfUser first, second;
    first.setSpectrum(spectrum);
    first.setSnrDb(10);
    second.setMatrix(matrix);
    second.setSnrDb(20);
    OAIRzfRequest downlink;
    downlink.setArray(array);
    downlink.setUsers({first, second});
    api.rzfSinr(downlink);
  });
  QObject::connect(&api, &OAIDefaultApi::rzfSinrSignal, [&](OAIRzfResult result) {
    std::printf("sinr %.17g\n", result.getUsers()[1].getSinr());
    OAIMotion motion;
    motion.setMaxDopplerHz(100);
    OAITimeFrequencyRequest grid;
    grid.setMotion(motion);
    grid.setSymbols(2);
    grid.setSymbolPeriodUs(500);
    api.timeFrequency(grid);
  });
  QObject::connect(&api, &OAIDefaultApi::timeFrequencySignal, [&](OAITimeFrequencyResult result) {
    std::printf("time %.17g\n", result.getTime().getReal()[1]);
    OAIScenarioRequest world;
    world.setScenario(urban);
    world.setDrop(drop);
    api.scenario(world);
  });
  QObject::connect(&api, &OAIDefaultApi::scenarioSignal, [&](OAIScenarioResult result) {
    std::printf("gain %.17g\n", result.getUsers()[0].getLinks()[0].getGainDb());
    OAISimulate simulate;
    simulate.setStandardErrorBits(0.1);
    OAINetworkRequest study;
    study.setArray(array);
    study.setScenario(urban);
    study.setDrop(drop);
    study.setSimulate(simulate);
    api.network(study);
  });
  QObject::connect(&api, &OAIDefaultApi::networkSignal, [&](OAINetworkResult result) {
    std::printf("rate %.17g\n", result.getSweep()[0].getMeanRateBits());
    OAIScenarioChannelsRequest links;
    links.setArray(array);
    links.setScenario(urban);
    links.setDrop(drop);
    api.scenarioChannelsNpz(links);
  });
  QObject::connect(&api, &OAIDefaultApi::scenarioChannelsNpzSignal, [&](OAIHttpFileElement saved) {
    QFile::remove("channels.npz");
    QFile::rename(saved.local_filename, "channels.npz");  // the client puts quotation marks into the name
    OAIHttpFileElement table;
    table.setFileName("sites.csv");
    api.readSites(table);
  });
  QObject::connect(&api, &OAIDefaultApi::readSitesSignal, [&](OAISiteTableResult result) {
    OAICoverageGrid grid;
    grid.setStepM(400);
    OAICoverageRequest area;
    area.setArray(array);
    area.setScenario(urban);
    area.setSectors(result.getSectors());
    area.setGrid(grid);
    api.coverage(area);
  });
  QObject::connect(&api, &OAIDefaultApi::coverageSignal, [&](OAICoverageResult result) {
    std::printf("map %.17g\n", result.getFairRateBits());
    end.setArray(incomplete);
    request.setBs(end);
    api.correlation(request);
  });
  QObject::connect(&api, &OAIDefaultApi::correlationSignalErrorFull, [&](OAIHttpRequestWorker* worker) {
    const OAIProblem problem{QString(worker->response)};
    std::printf("refusal %d %s\n", problem.getStatus(), qPrintable(problem.getErrors().value(0).getField()));
    app.quit();
  });

  api.correlation(request);
  return app.exec();
}
