"""These are the form of a refusal, and the results of the routes that report on the service itself."""

from typing import Literal

from pydantic import Field

from api_schemas.base import Answer, Result


class FieldProblem(Result):
    """An error in one field of a request."""

    field: str
    """The dotted path of the field, such as `users.3.snr_db`. It is `body` for the request as a whole."""
    message: str
    """The message says what is wrong, and what to send instead."""


class Problem(Result):
    """The refusal of a request, as problem details of RFC 9457."""

    type: str
    """A URI that names the kind of refusal."""
    title: str
    """A short title for the kind of refusal."""
    status: int
    """The HTTP status code of the response."""
    detail: str
    """The first three errors, in one line."""
    errors: list[FieldProblem]
    """The errors, each with the field at fault."""


class Health(Answer):
    """The answer of a process that is alive."""

    status: str
    """The status, which is always `ok`."""


class Readiness(Health):
    """The answer of a service that can take requests, with or without Redis."""

    redis: Literal["reachable", "unreachable", "not_configured"]
    """The state of Redis, which is the cache that replicas share."""


class LimitValues(Result):
    """The limits of one request. The environment variable of each is MIMOCORR_ followed by its name in capitals."""

    max_body_bytes: int = Field(64 * 2**20, ge=1)
    """The largest size of a request's body, in bytes."""
    max_nesting: int = Field(32, ge=1, le=200)
    """The largest depth to which JSON objects and lists may be nested."""
    max_json_containers: int = Field(400_000, ge=1)
    """The largest number of JSON objects and lists in a body."""
    max_json_values: int = Field(5_000_000, ge=1)
    """The largest number of JSON values of any kind in a body."""
    max_list_length: int = Field(100_000, ge=1)
    """The largest number of items in a list that has no limit of its own, such as a list of rays."""
    max_ports: int = Field(2048, ge=1)
    """The largest number of ports of one array, or of rows of one correlation matrix."""
    max_aperture_wavelengths: float = Field(2048.0, gt=0)
    """The largest distance between two elements of an array, in wavelengths."""
    max_spectra: int = Field(20_000, ge=1)
    """The largest number of spectra in a batch."""
    max_users: int = Field(2048, ge=1)
    """The largest number of users in a request."""
    max_points: int = Field(250_000, ge=1)
    """The largest number of points of a coverage map, whether they are listed, dropped or on a grid."""
    max_arrays: int = Field(1000, ge=1)
    """The largest number of `arrays` of a network."""
    max_series_terms: int = Field(256, ge=1, le=1000)
    """The largest `series_terms`, which is the paper's N₀."""
    max_coefficients: int = Field(16_384, ge=1)
    """The largest number of orders of a Fourier series, whether it is sent or asked for."""
    max_response_bytes: int = Field(2**30, ge=1, le=2**31)  # a .mat file holds no more
    """The largest forecast size of an answer, in bytes."""
    max_memory_bytes: int = Field(1400 * 2**20, ge=1)
    """The largest forecast peak memory of a request in bytes, including its answer."""
    max_work_seconds: float = Field(60.0, gt=0)
    """The largest forecast computing time of a request on one core, in seconds."""


class Limits(LimitValues, Answer):
    """The limits of one request on this deployment."""

    threads: int = Field(1, ge=1)
    """The most threads over which one large request is spread. The answer does not depend on their number."""
