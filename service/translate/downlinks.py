"""Users served at once, and their rates on the way back."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from api_schemas.rates import RzfRequest
from core.antenna.array import AntennaArray
from core.correlation.batch import CorrelationBatch
from core.numerics.eigen import GivenMatrix
from core.numerics.sampling import SampleStatistics
from core.power.columns import Spectra
from core.power.direct_rays import DirectRay
from core.power.spectra import Spectrum
from core.system.evaluate.single_cell import RzfRates, RzfStudy
from core.warnings import counted
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.translate.apertures import review_weights
from service.translate.arrays import array_of
from service.translate.correlations import accuracy_of
from service.translate.matrices import matrix_of
from service.translate.simulations import achieved_json, direct_ray_of, options_of
from service.translate.spectra import note_fading, spectrum_at


def common_ports(array: AntennaArray | None, matrices: Iterable[GivenMatrix]) -> int:
    """Refuse a matrix of another size than the array, or than the first matrix."""
    ports, owner = (0, "") if array is None else (array.ports, "the array")
    for matrix in matrices:
        ports, owner = ports or matrix.ports, owner or matrix.name
        if matrix.ports != ports:
            raise Refusal(
                matrix.name, f"has {counted(matrix.ports, 'port')} but {owner} has {ports}; send one size for all"
            )
    return ports


def with_direct_ray(spectrum: Spectrum, ray: DirectRay | None, context: Context) -> Spectrum:
    if ray is None:
        return spectrum
    if spectrum.near_parts:
        context.warn(
            "direct_ray_plane",
            f"{spectrum.name} has a distance, but the line_of_sight beside it is a plane wave, which cannot tell users "
            "apart by distance; for a spherical wave, send it as a ray with a distance, which then fades",
        )
    return ray.added_to(spectrum)


def rzf_study_of(request: RzfRequest, context: Context) -> RzfStudy:
    array = None if request.array is None else array_of(request.array, "array", context)
    review_weights(request.array, "array", context)
    spectra, matrices, rays = [], {}, [direct_ray_of(user.line_of_sight) for user in request.users]
    for index, (user, ray) in enumerate(zip(request.users, rays, strict=True)):
        if user.matrix is not None:
            matrices[index] = matrix_of(user.matrix, f"users.{index}.matrix", context)
        elif array is not None and user.spectrum is not None:
            spectrum = spectrum_at(array, user.spectrum, f"users.{index}.spectrum", context)
            spectra.append(with_direct_ray(spectrum, ray, context))
            note_fading(user.spectrum, f"users.{index}.spectrum", context)
    common_ports(array, matrices.values())
    snr_db, power, csi_error = np.array([(user.snr_db, user.power, user.csi_error) for user in request.users]).T
    batch = None
    if array is not None and spectra:
        batch = CorrelationBatch(array, Spectra.of(spectra), request.normalize, accuracy_of(request.tolerance))
    return RzfStudy(
        batch,
        matrices,
        10 ** (snr_db / 10),
        power,
        csi_error,
        request.regularization,
        request.optimize_regularization,
        options_of(request, context),
        rays,
    )


def sinr_json(sinr: float, rate: float) -> dict[str, Any]:
    return {"sinr": sinr, **({"sinr_db": 10 * math.log10(sinr)} if sinr else {}), "rate_bits": rate}


def simulated_json(found: SampleStatistics | None, index: int) -> dict[str, Any]:
    """The field `monte_carlo`, if there was a simulation."""
    if found is None:
        return {}
    return {"monte_carlo": {"rate_bits": found.mean[index], "standard_error_bits": found.standard_error[index]}}


def rzf_json(found: RzfRates) -> dict[str, Any]:
    pairs = zip(found.sinr.tolist(), found.bits.tolist(), strict=True)
    users = [sinr_json(*pair) | simulated_json(found.simulated, index) for index, pair in enumerate(pairs)]
    total = float(found.bits.sum())
    return {
        "regularization": found.regularization,
        "sum_rate_bits": total,
        "mean_rate_bits": total / len(users),
        "users": users,
        **achieved_json(found.achieved),
    }
