"""These are the ranges of numbers, and the matrices, that several blocks share."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from api_schemas.base import Block, Result, counted, items, refuse


def _not_a_zenith(value: object) -> object:
    if isinstance(value, int | float) and 90 < value <= 180:
        refuse(
            "",
            f"must be within ±90: it counts from the horizon, positive downwards. If {value:g} is a zenith angle, "
            f"like the paper's θ_tilt, send {value - 90:g}",
        )
    return value


Downtilt = Annotated[float, Field(ge=-90, le=90), BeforeValidator(_not_a_zenith)]
TiltKind = Literal["electrical", "mechanical"]
ZenithAngle = Annotated[float, Field(ge=0, le=180)]
TableAngle = Annotated[float, Field(ge=-720, le=720)]
Spread = Annotated[float, Field(ge=0, le=1e9)]
Concentration = Annotated[float, Field(ge=0, le=1e8)]
Power = Annotated[float, Field(ge=0)]
PowerDb = Annotated[float, Field(ge=-1e4, le=1e4)]
Carrier = Annotated[float, Field(ge=1e-6, le=1e6)]
Length = Annotated[float, Field(gt=0, le=1e9)]
Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]
Count = Annotated[int, Field(ge=1, le=2**31 - 1)]
Decibels = Annotated[float, Field(ge=-200, le=200)]
Xpr = Annotated[float, Field(ge=-100, le=300)]
CsiError = Annotated[float, Field(ge=0, le=1)]
Entry = Annotated[float, Field(ge=-1e30, le=1e30)]
Regularization = Annotated[float, Field(ge=1e-15, le=1e15)]
Tolerance = Annotated[float, Field(ge=1e-6, le=1e-2)]
Seed = Annotated[int, Field(ge=-(2**63), le=2**63 - 1)]
Precision = Annotated[
    Literal["double", "single"],
    Field(
        description="The precision of the complex arrays in a file: `double` (the default) gives complex128, and "
        "`single` gives complex64, which halves the size. JSON ignores it."
    ),
]
Row = Annotated[list[Entry], Field(fail_fast=True), AfterValidator(lambda row: row)]
"""One row of a matrix. Its validator only returns to Python, which lets other threads run during a large matrix."""


class Matrix(Block):
    """A complex matrix, as two lists of rows."""

    real: list[Row] = items()
    """The real parts, as one list for each row."""
    imag: list[Row] | None = items(None)
    """The imaginary parts, in the same shape as `real`. In a request the default is zero. A result always has them."""

    @model_validator(mode="before")
    @classmethod
    def _accept_plain_rows(cls, data: Any) -> Any:
        """Take a list of rows as a real matrix. MATLAB writes one row as a flat list, and one entry as a number."""
        if type(data) not in (list, int, float):
            return data
        for row in data if type(data) is list else ():
            if not {int, float}.issuperset(map(type, row if type(row) is list else [row])):
                refuse(
                    "", 'has an entry that is not a real number; send a complex matrix as {"real": rows, "imag": rows}'
                )
        return {"real": data}

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        if self.imag is not None and len(self.imag) != len(self.real):
            refuse(
                "imag",
                f"has {counted(len(self.imag), 'row')} but real has {len(self.real)}; send both in the same shape",
            )
        for name, rows in (("real", self.real), ("imag", self.imag or [])):
            for index, row in enumerate(rows):
                if len(row) != len(self.real[0]):
                    entries = counted(len(row), "entry", "entries")
                    refuse(f"{name}.{index}", f"has {entries}, not {len(self.real[0])}; send rows of one length")
        return self


class ComplexVector(Result):
    """A complex vector, as two flat lists."""

    real: list[float]
    """The real part of each entry."""
    imag: list[float]
    """The imaginary part of each entry."""
