"""This module translates the request for a network's coverage, and encodes its result."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from api_schemas.coverage import CoverageRequest
from api_schemas.network import PlacedSector
from core.deployment.tilts import TiltKind, TiltSweep
from core.propagation.tr38901.source import ScenarioLinks
from core.studies.coverage import Coverage, CoverageStudy
from service.admission.jobs import Context
from service.translate.ground_links import network_links_of
from service.translate.layouts import map_grid_of
from service.translate.sectors import sectors_json
from service.translate.units import decibels


def coverage_study_of(request: CoverageRequest, context: Context) -> CoverageStudy:
    source = network_links_of(request, context)
    if isinstance(source, ScenarioLinks):
        source = replace(source, reuses_links=False)
    if request.optimize is None:
        return CoverageStudy(source, None)
    return CoverageStudy(source, TiltSweep(list(dict.fromkeys(request.optimize.downtilts_deg)), request.tilt))


def coverage_lists(request: CoverageRequest, study: CoverageStudy, coverage: Coverage) -> dict[str, NDArray[Any]]:
    """Return the lists of an answer, each of shape (points,). A grid's point is listed where the grid has it."""
    source, geometry = study.source, coverage.geometry
    points = source.users.position if request.grid is None else map_grid_of(request.grid, source.sectors).points
    return {
        "x_m": np.ascontiguousarray(points.real),
        "y_m": np.ascontiguousarray(points.imag),
        "serving_sectors": geometry.own_sector,
        "coupling_gain_db": decibels(geometry.coupling_gain(source.transmit_snr)),
        "geometry_db": decibels(geometry.sinr),
    }


def _with_downtilt(sector: dict[str, Any], kind: TiltKind, downtilt_deg: float | None) -> dict[str, Any]:
    """Return a `sector` with any chosen downtilt. Its fields keep one order, which MATLAB needs for a struct array."""
    if downtilt_deg is not None:
        sector = sector | {f"{kind}_downtilt_deg": downtilt_deg}
    return {name: sector[name] for name in PlacedSector.model_fields if name in sector}


def coverage_json(request: CoverageRequest, study: CoverageStudy, coverage: Coverage) -> dict[str, Any]:
    sectors = sectors_json(request, study.source.sectors)
    result = {"sectors": sectors, **coverage_lists(request, study, coverage), "fair_rate_bits": coverage.fair_rate_bits}
    if request.grid is not None:
        result["grid_columns"], result["grid_rows"] = map(int, map_grid_of(request.grid, study.source.sectors).counts)
    if coverage.optimization is not None:
        result["optimization"] = optimization = coverage.optimization._asdict()
        chosen = zip(sectors, optimization.pop("downtilts_deg"), strict=True)
        result["sectors"] = [_with_downtilt(sector, request.tilt, downtilt_deg) for sector, downtilt_deg in chosen]
    return result
