"""From the moments of the beams' gains to the weights and the powers with which the network operates."""

from typing import NamedTuple

from core.numerics.arrays import Complexes, Floats
from core.system.coupling import BeamMoments, Coupling
from core.system.network import Network


class OperatingPoint(NamedTuple):
    """The `weights` w of the beams have the shape (beams,). The `coupling` is that after power control."""

    weights: Complexes | Floats
    coupling: Coupling


class PowerAllocation:
    """The weights and the powers of a `network` whose beams have these `moments`."""

    def __init__(self, network: Network, moments: BeamMoments) -> None:
        self._network = network
        weights, start = self._before_power_control(moments)
        self._factors = network.transmission.power_control.solved(start)
        self.point = OperatingPoint(weights, self.controlled(start))
        self.start = start

    def _before_power_control(self, moments: BeamMoments) -> tuple[Complexes | Floats, Coupling]:
        direction = self._network.transmission.direction
        weights, power, loads = direction.allocation(self._network, moments)
        signal, gains = moments.user_gains(weights)
        return weights, Coupling(power, power * signal, direction.by_receiver(gains) * power, loads)

    def controlled(self, start: Coupling) -> Coupling:
        """Return a coupling after power control. Before it, the coupling must be close to `self.start`."""
        return start.scaled(self._factors(start))

    def nearby_point(self, moments: BeamMoments) -> OperatingPoint:
        """Return the operating point for slightly different `moments`, to first order in the powers."""
        weights, start = self._before_power_control(moments)
        return OperatingPoint(weights, self.controlled(start))
