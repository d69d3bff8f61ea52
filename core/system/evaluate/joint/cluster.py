"""A *cluster* is a set of sectors whose channels are drawn together: all that cooperate, or else a single sector."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from core.chunks import chunks
from core.numerics.arrays import Bools, Complexes, Floats, Integers, quotient
from core.numerics.sampling import generator
from core.numerics.stopping import DRAW_GROUPS
from core.parallel import for_each_in_parallel, in_parallel
from core.system.cooperation import BeamGroup
from core.system.estimator import SectorEstimator
from core.system.evaluate.joint.sampler import SectorSampler, precision_of
from core.system.network import Network, ServingSector
from core.system.processors import Processor, known_users

Result = TypeVar("Result")

_ENTRIES_OF_A_SECTOR, _ENTRIES_OF_A_CLUSTER = 200_000, 2_000_000
"""A chunk of draws has about this many channel entries for each sector, so that they stay in the processor's cache,
and at most this many in all, which bounds the memory."""

_MIN_HEAVY_ENTRIES = 20_000
"""A task with fewer channel entries spends most of its time in Python, and is not worth a thread."""


class Cluster:
    """The `processors` go by the indices of their `groups` in the network. Each of the `sectors` has an estimator.

    If `estimates_all` is set, the sectors estimate every user, and not only those whom their beams depend on.
    """

    def __init__(
        self, network: Network, sectors: Sequence[ServingSector], groups: Mapping[int, BeamGroup], estimates_all: bool
    ) -> None:
        self.network = network
        self.ports = sectors[0].links.ports
        self.users: Integers = np.unique(np.concatenate([sector.links.users for sector in sectors]))
        known = {index: known_users(group, network) for index, group in groups.items()}
        is_known = {sector.links.sector: np.zeros(network.users, bool) for sector in sectors}
        for index, group in groups.items():
            for sector in group.sectors.tolist():
                is_known[sector][known[index]] = True
        self.known_users = np.unique(np.concatenate(list(known.values())))
        self.estimators = {
            sector.links.sector: SectorEstimator(sector, np.flatnonzero(is_estimated | estimates_all))
            for sector, is_estimated in zip(sectors, is_known.values(), strict=True)
        }
        self.processors = {
            index: Processor([self.estimators[sector] for sector in group.sectors.tolist()], group.users, known[index])
            for index, group in groups.items()
        }
        self.dtype: np.dtype[Any] = np.result_type(*set(map(precision_of, sectors)))

    def marked_users(self, is_marked: Bools) -> Integers:
        """Return those of the cluster's `users` whose links `is_marked` marks, in its shape (sectors, users)."""
        return np.compress(is_marked[next(iter(self.estimators)), self.users], self.users)


class BeamDraws(NamedTuple):
    """Some draws of one processor's beams. Each vector v is kept as its length, and a unit vector in its direction."""

    lengths: Floats
    """Each ‖v‖ has the shape (draws, beams)."""
    directions: Complexes
    """Each v / ‖v‖ has the shape (draws, beams, sectors, ports)."""
    unit_gains: Complexes
    """Each vᴴ h / ‖v‖, or the same with ĥ, has the shape (draws, beams, heard users)."""
    estimate_power: Floats
    """The power ‖ĥ‖² of the estimate of each beam's own user has the shape (draws, beams)."""
    whitened_pilots: Complexes
    """The signals u of the processor's first sector have the shape (pilots, draws, ports)."""


class _Chunk(NamedTuple):
    """The draws of all sectors, in the shape (draws, links + 1, ports). The last row stands for a link that is zero."""

    channels: Complexes
    estimates: Complexes
    whitened_pilots: dict[int, Complexes]


class _LinkRows:
    """Where a chunk holds each link. `users` lists the users of each sector's links, by the sector's index."""

    def __init__(self, users: Mapping[int, Integers], network_users: int) -> None:
        self.count = sum(map(len, users.values()))
        self.of_sector: dict[int, slice] = {}
        self._of_user: dict[int, Integers] = {}
        start = 0
        for sector, linked in users.items():
            self.of_sector[sector] = slice(start, start + len(linked))
            self._of_user[sector] = np.full(network_users, self.count)
            self._of_user[sector][linked] = start + np.arange(len(linked))
            start += len(linked)

    def stacked(self, processor: Processor, users: Integers) -> Integers:
        """Return the rows of the links from a `processor` to these `users`. Shape (users, sectors)."""
        return np.column_stack([self._of_user[sector][users] for sector in processor.sectors])


def _stacked(vectors: Complexes, rows: Integers) -> Complexes:
    """Return some `rows` of a chunk's `vectors`, with the sectors' ports stacked. Shape (draws, users, ports)."""
    users, sectors = rows.shape
    return vectors.take(rows, axis=1).reshape(len(vectors), users, sectors * vectors.shape[2])


class ClusterSampler:
    """This sampler draws a `cluster`'s beams, and their gains with the `heard_users`.

    With `of_estimates` the gains are vᴴ ĥ in place of vᴴ h. With `unit_length`, each beam always has the length 1.
    """

    def __init__(self, cluster: Cluster, heard_users: Integers, of_estimates: bool, unit_length: bool) -> None:
        self.cluster = cluster
        self._of_estimates, self._unit_length = of_estimates, unit_length
        drawn = heard_users[:0] if of_estimates else heard_users
        self._samplers = {sector: SectorSampler(estimator, drawn) for sector, estimator in cluster.estimators.items()}
        users = cluster.network.users
        self._channel_rows = _LinkRows({sector: each.drawn_users for sector, each in self._samplers.items()}, users)
        self._estimate_rows = _LinkRows(
            {sector: each.estimated_users for sector, each in self._samplers.items()}, users
        )
        heard_rows = self._estimate_rows if of_estimates else self._channel_rows
        self._rows = {
            index: (self._estimate_rows.stacked(processor, processor.users), heard_rows.stacked(processor, heard_users))
            for index, processor in cluster.processors.items()
        }
        self._draws_at_once = self._chunk_length(len(heard_users))

    def _chunk_length(self, heard_users: int) -> int:
        """Return the number of draws in a chunk, from the entries of its channels and of its gains in one draw."""
        network, processors = self.cluster.network, self.cluster.processors.values()
        channels = self.cluster.ports * max(self._channel_rows.count, self._estimate_rows.count)
        beams = network.users if network.combines_beams else max(len(each.beam_users) for each in processors)
        entries = min(_ENTRIES_OF_A_SECTOR * len(self._samplers), _ENTRIES_OF_A_CLUSTER)
        return DRAW_GROUPS * max(1, round(entries / max(channels, beams * heard_users) / DRAW_GROUPS))

    def _chunk(self, rngs: Mapping[int, np.random.Generator], draws: int) -> _Chunk:
        """Return this many `draws` of the sectors that have a generator in `rngs`. The other rows are not set."""
        shapes = [(draws, rows.count + 1, self.cluster.ports) for rows in (self._channel_rows, self._estimate_rows)]
        channels, estimates = (np.empty(shape, self.cluster.dtype) for shape in shapes)
        channels[:, -1] = estimates[:, -1] = 0
        whitened_pilots = {}

        def draw_sector(sector: int) -> None:
            drawn = self._samplers[sector].draw(rngs[sector], draws)
            channels[:, self._channel_rows.of_sector[sector]] = drawn.channels.swapaxes(0, 1)
            estimates[:, self._estimate_rows.of_sector[sector]] = drawn.estimates.swapaxes(0, 1)
            whitened_pilots[sector] = drawn.whitened_pilots

        is_heavy = max(channels.size, estimates.size) >= _MIN_HEAVY_ENTRIES * len(self._samplers)
        for_each_in_parallel(draw_sector, rngs, is_heavy)
        return _Chunk(channels, estimates, whitened_pilots)

    def _beams(self, chunk: _Chunk, index: int, draws: int) -> BeamDraws:
        """Return the beams of the processor with this `index`, in the first `draws` of a `chunk`."""
        processor = self.cluster.processors[index]
        known_rows, heard_rows = self._rows[index]
        estimates = _stacked(chunk.estimates[:draws], known_rows).astype(complex)
        own_estimates = estimates[:, : len(processor.beam_users)]
        vectors = processor.transmission.beamformer.vectors(estimates.mT, processor).mT
        lengths = np.sqrt(np.vecdot(vectors, vectors).real)
        directions: Complexes = (vectors * quotient(1.0, lengths)[..., None]).astype(self.cluster.dtype, order="C")
        heard = chunk.estimates if self._of_estimates else chunk.channels
        gains = directions.conj() @ _stacked(heard[:draws], heard_rows).mT
        return BeamDraws(
            lengths=np.sign(lengths) if self._unit_length else lengths,
            directions=directions.reshape(*lengths.shape, -1, self.cluster.ports),
            unit_gains=gains,
            estimate_power=np.vecdot(own_estimates, own_estimates).real,
            whitened_pilots=chunk.whitened_pilots[processor.sectors[0]][:, :draws],
        )

    def measured(
        self, measure: Callable[[int, BeamDraws], Result], draws: Integers, seed: int, stream: int
    ) -> Iterator[tuple[slice, Iterator[Result]]]:
        """Yield each chunk of draws, with the results of `measure` for each processor that has draws in it.

        Args:
            measure: Takes a processor's index and its beams. It may run on several threads, for different processors.
            draws: The number of draws of each processor of the network, in whole groups.
            seed: The seed of the run.
            stream: Each stream of a seed is independent of the others.
        """
        rngs = {sector: generator(seed, stream << 32 | sector) for sector in self._samplers}
        entries = self.cluster.ports * np.mean([max(known.size, heard.size) for known, heard in self._rows.values()])

        def measure_chunk(some: slice) -> Iterator[Result]:
            active = [index for index in self._rows if draws[index] > some.start]
            needed = {sector: rngs[sector] for index in active for sector in self.cluster.processors[index].sectors}
            chunk = self._chunk(needed, some.stop - some.start)

            def measure_beams(index: int) -> Result:
                return measure(index, self._beams(chunk, index, min(draws[index], some.stop) - some.start))

            return in_parallel(measure_beams, active, entries * len(chunk.channels) >= _MIN_HEAVY_ENTRIES)

        for some in chunks(draws[list(self._rows)].max(), self._draws_at_once):
            yield some, measure_chunk(some)
