"""Routes called in this process, with no server, and the building blocks that many tests send."""

import io
import json

import numpy as np
from scipy.io import loadmat

from api_schemas.status import LimitValues
from service.admission.jobs import Context
from service.http.problems import Refusal
from service.http.uploads import Upload
from service.routes import OPERATIONS

BEAM = {"type": "parabolic", "vertical_beamwidth_deg": 15, "downtilt_deg": 5}


class NoCache:
    def table(self, name, key, work, build):
        return build()

    def count_fallbacks(self, method, rows):
        pass


def planned(route, body, query=b"", context=None):
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    return OPERATIONS[route].plan(Upload(data, b"", query), context or Context(LimitValues()))


def answered(route, body, query=b"", tables=None):
    """The bytes of the answer: parse, validate, compute and encode."""
    context = Context(LimitValues())
    return b"".join(planned(route, body, query, context)[1].answer(NoCache() if tables is None else tables, context))


def call(route, body, query=b""):
    return json.loads(answered(route, body, query))


def arrays_of(route, body):
    """Return the arrays of a file by their names, or the one array of a .npy."""
    return (loadmat if route.endswith("mat") else np.load)(io.BytesIO(answered(route, body)))


def warnings_of(route, body):
    """Return the first message of each warning by its code, also for a file."""
    context = Context(LimitValues())
    planned(route, body, context=context)[1].answer(NoCache(), context)
    return {warning["code"]: warning["message"] for warning in reversed(context.warnings.shown)}


def example_of(route):
    return OPERATIONS[route].openapi_extra["requestBody"]["content"]["application/json"]["example"]


JSON_ROUTES = [name for name, route in OPERATIONS.items() if not route.reads_file]


def refusal(route, body):
    """The first field and message of the refusal that the request must get."""
    try:
        call(route, body)
    except Refusal as refused:
        return refused.errors[0]
    raise AssertionError("the request was answered")


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def to_complex(block):
    return np.array(block["real"]) + 1j * np.array(block["imag"])


def to_block(matrix):
    return {"real": np.real(matrix).tolist(), "imag": np.imag(matrix).tolist()}


def solved(array, spectrum, **more):
    """R, and the rest of its Correlation."""
    result = call("correlation", {"bs": {"array": array, "spectrum": spectrum, **more}})["bs"]
    return to_complex(result["matrix"]), result


def matrix(array, spectrum, **more):
    return solved(array, spectrum, **more)[0]


def ula(elements, **more):
    return {"type": "ula", "elements": elements, **more}


def upa(rows, columns, **more):
    return {"type": "upa", "rows": rows, "columns": columns, **more}


def custom(positions, **more):
    return {
        "type": "custom",
        "positions_wavelengths": [dict(zip("xyz", map(float, p), strict=True)) for p in positions],
        **more,
    }


def dipole_fields(ports=4, step=5):
    """Return the fields of slanted short dipoles that are a little apart, with their phase referred to the origin."""
    zeniths, azimuths = np.arange(0, 181, step), np.arange(0, 360, step)
    theta, phi = np.radians(zeniths)[:, None], np.radians(azimuths)
    blocks = []
    for port in range(ports):
        phase = np.exp(2j * (port % 4) * np.sin(theta) * np.sin(phi))
        along_theta = np.sin(port) * np.cos(theta) * np.sin(phi) - np.cos(port) * np.sin(theta)
        components = {"theta": along_theta * phase, "phi": np.sin(port) * np.cos(phi) * phase}
        angles = {"zenith_deg": zeniths.tolist(), "azimuth_deg": azimuths.tolist()}
        blocks.append(angles | {name: to_block(component.round(6)) for name, component in components.items()})
    return blocks


def cluster(azimuth=25, kappa=5, zenith=97, spread=7):
    return {
        "azimuth": {"type": "von_mises", "mean_deg": azimuth, "kappa": kappa},
        "zenith": {"type": "laplacian", "mean_deg": zenith, "spread_deg": spread},
    }


def end(array, spectrum=None, **more):
    return {"array": array, "spectrum": spectrum or cluster(), **more}
