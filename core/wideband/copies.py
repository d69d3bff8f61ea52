"""An array together with moved copies of it, as one array. A block of its matrix is then M(d)."""

from dataclasses import replace

import numpy as np

from core.antenna.array import AntennaArray
from core.antenna.fields import PortFields
from core.antenna.geometry import Geometry
from core.numerics.arrays import Floats, Integers


def with_moved_copies(array: AntennaArray, movements: Floats) -> tuple[AntennaArray, Integers]:
    """Return the joint array, and its ports that belong to each copy, of shape (1 + copies, ports).

    `movements` has the shape (copies, 3), lies along one direction of the global frame, and is in wavelengths.
    """
    count = 1 + len(movements)
    fields, port_map = array.fields, array.port_map
    shifts = np.vstack([np.zeros(3), movements @ array.orientation.rotation])
    aperture = array.geometry.aperture + float(np.linalg.norm(movements, axis=1).max())
    geometry = Geometry((shifts[:, None] + array.geometry.positions).reshape(-1, 3), aperture)
    if fields is not None and array.has_own_fields:
        fields = PortFields(count * fields.series)
    ports: Integers = np.arange(count * array.ports)
    if port_map is None:
        ports = ports.reshape(array.slant_count, count, -1).swapaxes(0, 1)
    else:
        port_map = port_map.repeated(count, array.slant_count)
    return replace(array, geometry=geometry, fields=fields, port_map=port_map), ports.reshape(count, -1)
