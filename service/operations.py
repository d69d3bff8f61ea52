"""The table of POST operations, from which both the routes and the OpenAPI document are made."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from api_schemas import cell, correlation, msi, rates
from api_schemas.base import Answer, Block
from service import examples
from service.http.parsing import parse_json, validate
from service.jobs import Context, Job
from service.problems import Refusal
from service.routes.cell import plan_cell
from service.routes.correlation import plan_batch, plan_correlation
from service.routes.curves import plan_coefficients, plan_profiles, plan_scf
from service.routes.link import plan_channels, plan_mutual_information
from service.routes.msi import plan_msi
from service.routes.rzf import plan_rzf


class Upload(NamedTuple):
    """A request as it arrived."""

    body: bytes
    content_type: bytes
    query: bytes


@dataclass(frozen=True)
class Operation:
    """A POST with a JSON body. Its answer is a `result`, or if it has a `file_name` a file."""

    path: str
    name: str
    summary: str
    request: type[Block]
    result: type[Answer]
    plan: Callable[..., Job]
    example: Any
    file_name: str = ""

    @property
    def media_type(self) -> str:
        return "application/octet-stream" if self.file_name else "application/json"

    def prepare(self, upload: Upload, context: Context) -> tuple[Block | None, Job]:
        """The validated request, if it alone determines the answer, and its job."""
        if upload.query:
            raise Refusal("query", "this route takes no query parameters; send every field in the JSON body")
        request = parse_json(self.request, upload.body, context.limits)
        return request, self.plan(request, context)

    def as_file(self, form: str, holds: str) -> "Operation":
        return replace(
            self,
            path=f"{self.path}/{form}",
            name=self.name + form.title(),
            summary=f"A .{form} file of complex128: {holds}",
            plan=partial(self.plan, form=form),
            file_name=f"{self.name}.{form}",
        )


@dataclass(frozen=True)
class FileOperation(Operation):
    """A POST whose body is a file, and whose `request` comes from the query."""

    def prepare(self, upload: Upload, context: Context) -> tuple[Block | None, Job]:
        query = dict(parse_qsl(upload.query.decode("latin-1"), keep_blank_values=True))
        return None, self.plan(validate(self.request, query, context.limits), upload.body, upload.content_type, context)


_CORRELATION = Operation(
    "/v1/correlation",
    "correlation",
    "The correlation matrices R_BS and R_MS",
    correlation.CorrelationRequest,
    correlation.CorrelationResult,
    plan_correlation,
    examples.CORRELATION,
)
_BATCH = Operation(
    "/v1/correlation/batch",
    "batch",
    "The correlation of one array under many spectra",
    correlation.BatchRequest,
    correlation.BatchResult,
    plan_batch,
    examples.BATCH,
)
_CHANNELS = Operation(
    "/v1/channels",
    "channels",
    "Random channel matrices",
    rates.ChannelsRequest,
    rates.ChannelsResult,
    plan_channels,
    examples.CHANNELS,
)

OPERATIONS = (
    _CORRELATION,
    _BATCH,
    Operation(
        "/v1/scf",
        "scf",
        "The spatial correlation function against distance",
        correlation.ScfRequest,
        correlation.ScfResult,
        plan_scf,
        examples.SCF,
    ),
    Operation(
        "/v1/coefficients",
        "coefficients",
        "The Fourier coefficients of the power azimuth and elevation spectra",
        correlation.CoefficientsRequest,
        correlation.CoefficientsResult,
        plan_coefficients,
        examples.COEFFICIENTS,
    ),
    Operation(
        "/v1/profiles",
        "profiles",
        "Spectrum and pattern against angle, for plotting",
        correlation.ProfilesRequest,
        correlation.ProfilesResult,
        plan_profiles,
        examples.PROFILES,
    ),
    Operation(
        "/v1/mutual-information",
        "mutualInformation",
        "The mean, spread and outage of the mutual information",
        rates.MutualInformationRequest,
        rates.MutualInformationResult,
        plan_mutual_information,
        examples.MUTUAL_INFORMATION,
    ),
    Operation(
        "/v1/rzf-sinr",
        "rzfSinr",
        "Each user's SINR under regularised zero forcing",
        rates.RzfRequest,
        rates.RzfResult,
        plan_rzf,
        examples.RZF,
    ),
    Operation(
        "/v1/cell",
        "cell",
        "The rates in a cell at each downtilt",
        cell.CellRequest,
        cell.CellResult,
        plan_cell,
        examples.CELL,
    ),
    _CHANNELS,
    FileOperation(
        "/v1/patterns/msi",
        "readMsi",
        "Read a Planet/MSI pattern file",
        msi.MsiQuery,
        msi.MsiResult,
        plan_msi,
        examples.MSI,
    ),
    _CORRELATION.as_file("npz", "R_BS and R_MS"),
    _CORRELATION.as_file("mat", "R_BS and R_MS"),
    _BATCH.as_file("npy", "spectra by ports by ports"),
    _BATCH.as_file("mat", "R, of ports by ports by spectra"),
    _CHANNELS.as_file("npy", "realizations by MS ports by BS ports"),
    _CHANNELS.as_file("mat", "H, of MS ports by BS ports by realizations"),
)
