"""The link between two ends: its mutual information, and draws of its channel."""

import math
from collections.abc import Iterator
from typing import Any

from api_schemas.correlation import LinkEnd
from api_schemas.quantities import Matrix
from api_schemas.rates import ChannelsRequest, MutualInformationRequest
from core.chunks import checkpoint
from core.correlation.matrices import Correlation
from core.numerics.arrays import Complexes
from core.rates.channels import Scattering, kronecker_channels, parametric_channels
from core.rates.eigen import Eigen
from core.rates.mutual_information import Information, mutual_information
from core.rates.simulation import simulate_information
from core.tables import TableCache
from service.encoding import Streamed, complex_json, json_body
from service.files import stack_file
from service.jobs import SPLIT_REALIZATIONS, Body, Context, Cost, Job
from service.problems import blaming
from service.routes.ends import Users, eigen_cost
from service.translate.matrices import eigen_of, ports_of
from service.translate.units import linear

_BITS = 1 / math.log(2)


class _End:
    """One end, by its array and spectrum or by its matrix."""

    def __init__(self, name: str, end: LinkEnd | None, matrix: Matrix | None, context: Context) -> None:
        self.name, self.matrix, self.context = name, matrix, context
        self._correlation: Correlation | None = None
        if end is not None:
            self.users = Users.of_end(end, name, context)
            self.ports, self.cost = self.users.array.ports, self.users.cost()
        elif matrix is not None:
            self.ports = ports_of(matrix, f"{name}_matrix", context)
            self.cost = Cost(2e-7 * self.ports**2, 150 * self.ports**2)

    def correlation(self, tables: TableCache) -> Correlation:
        """Computed once, though both the formula and the paths may ask for it."""
        if self._correlation is None:
            self._correlation = self.users.only(tables)
        return self._correlation

    def eigen(self, tables: TableCache, with_vectors: bool) -> Eigen:
        if self.matrix is not None:
            return eigen_of(self.matrix, f"{self.name}_matrix", self.context, with_vectors)
        return self.users.eigen(0, self.correlation(tables), with_vectors)

    def scattering(self, tables: TableCache) -> Scattering:
        scale = 1 / self.correlation(tables).mean_power if self.users.normalize else 1.0
        with blaming(f"{self.name}.spectrum"):
            self.users.spectra[0].check_sampling()
        return Scattering(self.users.array, self.users.spectra[0], scale)


def _draw_cost(bs: _End, ms: _End, paths: int | None) -> Cost:
    """Of one realization, which takes its share of a chunk's overhead for each cluster."""
    entries, ports = bs.ports * ms.ports, bs.ports + ms.ports
    if paths is None:
        return Cost(1e-6 + entries * (4e-8 + 2e-10 * ports), 100 * entries + 2e7)
    clusters = len(bs.users.spectra[0].parts) + len(ms.users.spectra[0].parts)
    overhead = 3e-10 * clusters * (paths * ports + entries)
    return Cost(1e-6 + overhead + paths * (5e-7 + 2.5e-8 * ports + 3e-10 * entries), 100 * entries + 2e7)


def _sampling_cost(*ends: _End) -> Cost:
    spectra = [end.users.spectra[0] for end in ends]
    return sum((Cost(*spectrum.sampling_forecast()) for spectrum in spectra), Cost())


def _point(snr_db: float, information: Information, bs_ports: int, probabilities: list[float]) -> dict[str, Any]:
    return {
        "snr_db": snr_db,
        "mean_bits": information.mean * _BITS,
        "std_bits": information.deviation * _BITS,
        "nats_per_bs_port": information.mean / bs_ports,
        "kappa": information.kappa,
        "kappa_bar": information.kappa_bar,
        "outage_bits": information.outage(probabilities) * _BITS,
    }


def plan_mutual_information(request: MutualInformationRequest, context: Context) -> Job:
    bs, ms = _End("bs", request.bs, request.bs_matrix, context), _End("ms", request.ms, request.ms_matrix, context)
    simulation, waterfilling = request.monte_carlo, request.power_allocation == "waterfilling"
    snrs, probabilities = [linear(snr) for snr in request.snr_db], request.outage_probabilities or []

    def run(tables: TableCache) -> Body:
        parametric = (bs.scattering(tables), ms.scattering(tables)) if simulation and simulation.paths else None
        bs_eigen, ms_eigen = bs.eigen(tables, simulation is not None), ms.eigen(tables, simulation is not None)
        points, allocations = [], []
        for index, snr in enumerate(snrs):
            checkpoint()
            with blaming(f"snr_db.{index}"):
                information = mutual_information(bs_eigen, ms_eigen, snr, waterfilling)
            points.append(_point(request.snr_db[index], information, bs.ports, probabilities))
            if simulation is not None and waterfilling:
                allocations.append(information.allocation)
        if simulation is not None:
            if parametric and simulation.paths:
                channels = parametric_channels(*parametric, simulation.paths, simulation.realizations, simulation.seed)
            else:
                channels = kronecker_channels(
                    bs_eigen.root(), ms_eigen.root(), simulation.realizations, simulation.seed
                )
            found = simulate_information(channels, bs_eigen, snrs, allocations or None)
            for point, mean, deviation, error in zip(points, *(_BITS * values for values in found), strict=True):
                point["monte_carlo"] = {"mean_bits": mean, "std_bits": deviation, "standard_error_bits": error}
        return json_body({"bs_ports": bs.ports, "ms_ports": ms.ports, "points": Streamed(points)}, context)

    cost = (
        bs.cost + ms.cost + eigen_cost(bs.ports, simulation is not None) + eigen_cost(ms.ports, simulation is not None)
    )
    each = Cost((7e-4 if waterfilling else 3e-4) + 2e-7 * (bs.ports + ms.ports)) + Cost.of_json(len(probabilities), 1)
    cost += each.repeated(len(snrs)) + Cost(memory=8 * len(snrs) * (len(probabilities) + 200))
    if simulation is None:
        return Job(cost, run, "snr_db", "split the SNRs over several requests, or send smaller arrays")
    entries, rank = bs.ports * ms.ports, min(bs.ports, ms.ports)
    singular_values = (3e-6 + entries * (1.5e-7 + 1e-9 * rank)) * (len(snrs) if waterfilling else 1)
    each = _draw_cost(bs, ms, simulation.paths) + Cost(singular_values + (3e-8 + 1e-8 * rank) * len(snrs))
    cost += each.repeated(simulation.realizations) + Cost(memory=8 * len(snrs) * bs.ports * waterfilling)
    if simulation.paths:
        cost += _sampling_cost(bs, ms)
    return Job(cost, run, "monte_carlo.realizations", SPLIT_REALIZATIONS)


def plan_channels(request: ChannelsRequest, context: Context, form: str = "json") -> Job:
    bs, ms = _End("bs", request.bs, None, context), _End("ms", request.ms, None, context)
    count, paths, entries = request.realizations, request.paths, bs.ports * ms.ports

    def draws(tables: TableCache) -> Iterator[Complexes]:
        if paths is None:
            batches = kronecker_channels(
                bs.eigen(tables, True).root(), ms.eigen(tables, True).root(), count, request.seed
            )
        else:
            batches = parametric_channels(bs.scattering(tables), ms.scattering(tables), paths, count, request.seed)
        for batch in batches:
            yield from batch

    def run(tables: TableCache) -> Body:
        if form == "json":
            return json_body({"channels": Streamed(map(complex_json, draws(tables)))}, context)
        return stack_file(form, "H", (count, ms.ports, bs.ports), draws(tables))

    each = _draw_cost(bs, ms, paths) + (Cost.of_json(2 * entries, 1) if form == "json" else Cost(2e-6, 0, 16 * entries))
    setup = _sampling_cost(bs, ms) if paths else eigen_cost(bs.ports, True) + eigen_cost(ms.ports, True)
    setup += bs.cost + ms.cost
    return Job(setup + each.repeated(count), run, "realizations", SPLIT_REALIZATIONS)
