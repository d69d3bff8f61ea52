// Nine routes and a refusal through the generated Java client.
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.DefaultApi;
import org.openapitools.client.model.*;

public class UseClient {
  record Complex(double re, double im) {}

  public static void main(String[] arguments) throws Exception {
    ApiClient client = new ApiClient();
    client.updateBaseUri(System.getenv().getOrDefault("MIMOCORR_URL", "http://127.0.0.1:8000"));
    DefaultApi api = new DefaultApi(client);
    AntennaArray array = new AntennaArray().type(AntennaArray.TypeEnum.ULA).elements(16);
    Spectrum spectrum = new Spectrum()
        .azimuth(new AzimuthDistribution().type(AzimuthDistribution.TypeEnum.VON_MISES).meanDeg(30.0).kappa(5.0));
    LinkEnd end = new LinkEnd().array(array).spectrum(spectrum);

    Matrix matrix = api.correlation(new CorrelationRequest().bs(end)).getBs().getMatrix();
    int ports = matrix.getReal().size();
    Complex[][] R = new Complex[ports][ports];
    for (int s = 0; s < ports; s++) {
      for (int t = 0; t < ports; t++) {
        R[s][t] = new Complex(matrix.getReal().get(s).get(t), matrix.getImag().get(s).get(t));
      }
    }
    System.out.println("correlation " + R[1][0].re() + " " + R[1][0].im());

    MutualInformationRequest link = new MutualInformationRequest().bs(end).msMatrix(matrix).snrDb(List.of(10.0));
    System.out.println("information " + api.mutualInformation(link).getPoints().get(0).getMeanBits());

    List<RzfUser> users = List.of(new RzfUser().spectrum(spectrum).snrDb(10.0), new RzfUser().matrix(matrix).snrDb(20.0));
    System.out.println("sinr " + api.rzfSinr(new RzfRequest().array(array).users(users)).getUsers().get(1).getSinr());

    TimeFrequencyRequest grid = new TimeFrequencyRequest().motion(new Motion().maxDopplerHz(100.0)).symbols(2).symbolPeriodUs(500.0);
    System.out.println("time " + api.timeFrequency(grid).getTime().getReal().get(1));

    Scenario urban = new Scenario().type(Scenario.TypeEnum.UMA);
    NetworkDrop drop = new NetworkDrop().users(3);
    ScenarioUser user = api.scenario(new ScenarioRequest().scenario(urban).drop(drop)).getUsers().get(0);
    System.out.println("gain " + user.getLinks().get(0).getGainDb());
    NetworkRequest study = new NetworkRequest().array(array).scenario(urban).drop(drop).simulate(new Simulate().standardErrorBits(0.1));
    System.out.println("rate " + api.network(study).getSweep().get(0).getMeanRateBits());

    File channels = api.scenarioChannelsNpz(new ScenarioChannelsRequest().array(array).scenario(urban).drop(drop));
    Files.move(channels.toPath(), Path.of("channels.npz"), StandardCopyOption.REPLACE_EXISTING);

    List<Sector> sectors = api.readSites(new File("sites.csv"), null, null).getSectors();
    CoverageRequest area = new CoverageRequest().array(array).scenario(urban).sectors(sectors).grid(new CoverageGrid().stepM(400.0));
    System.out.println("map " + api.coverage(area).getFairRateBits());

    try {
      api.correlation(new CorrelationRequest().bs(end.array(new AntennaArray().type(AntennaArray.TypeEnum.ULA))));
    } catch (ApiException refusal) {
      Problem problem = client.getObjectMapper().readValue(refusal.getResponseBody(), Problem.class);
      System.out.println("refusal " + refusal.getCode() + " " + problem.getErrors().get(0).getField());
    }
  }
}
