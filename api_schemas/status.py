"""Refusals, and what the service says about itself."""

from typing import Literal

from pydantic import Field

from api_schemas.base import Answer, Result


class FieldProblem(Result):
    """What is wrong with one field."""

    field: str
    """A dotted path such as `users.3.snr_db`; `body` for the request as a whole."""
    message: str
    """What is wrong, and what to send instead."""


class Problem(Result):
    """A refusal, as RFC 9457 lays out."""

    type: str
    """A URI that names the kind of refusal."""
    title: str
    """The same in words."""
    status: int
    """The HTTP status."""
    detail: str
    """The first errors in one line."""
    errors: list[FieldProblem]
    """Each field at fault."""


class Health(Answer):
    """The process is alive."""

    status: str
    """Always `ok`."""


class Readiness(Health):
    """The service can answer, with or without Redis."""

    redis: Literal["reachable", "unreachable", "not_configured"]
    """The state of the shared cache."""


class LimitValues(Result):
    """The limits of one request. Each is set by MIMOCORR_ and its name in capitals."""

    max_body_bytes: int = Field(64 * 2**20, ge=1)
    """The size of a request's body."""
    max_nesting: int = Field(32, ge=1, le=200)
    """The depth of objects and lists within each other."""
    max_json_containers: int = Field(400_000, ge=1)
    """Objects and lists in a body."""
    max_json_values: int = Field(5_000_000, ge=1)
    """Values of any kind in a body."""
    max_list_length: int = Field(100_000, ge=1)
    """Items of any one list, rays among them."""
    max_ports: int = Field(2048, ge=1)
    """Ports of one array, or rows of one matrix."""
    max_aperture_wavelengths: float = Field(2048.0, gt=0)
    """The longest distance between two elements."""
    max_spectra: int = Field(20_000, ge=1)
    """Spectra in a batch."""
    max_users: int = Field(2048, ge=1)
    """Users of RZF or of a cell."""
    max_series_terms: int = Field(256, ge=1, le=1000)
    """The paper's N₀."""
    max_coefficients: int = Field(16_384, ge=1)
    """Orders of a Fourier series, sent or asked for."""
    max_response_bytes: int = Field(2**30, ge=1, le=2**31)  # a .mat file holds no more
    """The forecast size of the answer."""
    max_memory_bytes: int = Field(1400 * 2**20, ge=1)
    """The forecast working memory, the answer included."""
    max_work_seconds: float = Field(60.0, gt=0)
    """The forecast time on one core."""


class Limits(LimitValues, Answer):
    """The limits of one request on this deployment."""
