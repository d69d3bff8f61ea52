"""Write the client's methods and result classes from the OpenAPI document: generate.py DOCUMENT FOLDER."""

import json
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Schema = dict[str, Any]

_SCALARS = {"number": "float", "integer": "int", "boolean": "bool", "string": "str"}
_FILES = {"npy": "Complexes", "npz": "dict[str, Complexes]", "mat": "bytes"}
_COMPLEX = ("Matrix", "ComplexVector")

_OPERATIONS = '''"""A method for each operation of the service. `make openapi` writes this file."""

# fmt: off
from collections.abc import Iterable
from typing import Literal, cast

from numpy.typing import ArrayLike

from mimocorr import results
from mimocorr.transport import File, Transport
from mimocorr.values import Block, Complexes


class Operations(Transport):'''

_RESULTS = '''"""The fields of each result. `make openapi` writes this file."""

from mimocorr.values import Complexes, Floats, Integers, Result'''


def _name(schema: Schema) -> str:
    return str(schema.get("$ref", "").rpartition("/")[2])


def _argument(schema: Schema) -> str:
    if "enum" in schema:
        return f"Literal{schema['enum']}"
    if schema.get("type") == "array":
        return "ArrayLike" if schema["items"].get("type") == "number" else f"Iterable[{_argument(schema['items'])}]"
    return "ArrayLike | Block" if _name(schema) == "Matrix" else _SCALARS.get(schema.get("type", ""), "Block")


def _attribute(schema: Schema) -> str:
    if schema.get("type") == "array":
        item = _attribute(schema["items"])
        return {"float": "Floats", "Floats": "Floats", "int": "Integers", "Complexes": item}.get(item, f"list[{item}]")
    return "Complexes" if _name(schema) in _COMPLEX else _name(schema) or _SCALARS[schema["type"]]


def _classes(name: str, schemas: Schema, written: dict[str, str]) -> None:
    """Adds a class after those that it holds."""
    if not name or name in _COMPLEX or name in written:
        return
    lines = [f"class {name}(Result):"]
    for field, schema in schemas[name]["properties"].items():
        _classes(_name(schema.get("items", schema)), schemas, written)
        optional = "" if field in schemas[name].get("required", ()) else " | None = None"
        lines.append(f"    {field}: {_attribute(schema)}{optional}")
    written[name] = "\n".join(lines)


def _method(path: str, operation: Schema, schemas: Schema, classes: dict[str, str]) -> Iterator[str]:
    content = operation.get("requestBody", {}).get("content", {})
    request = schemas[_name(content["application/json"]["schema"])] if "application/json" in content else {}
    fields = request.get("properties") or {each["name"]: each["schema"] for each in operation.get("parameters", ())}
    keywords = [
        f"{name}: {_argument(schema)}" + ("" if name in request.get("required", ()) else " | None = None")
        for name, schema in fields.items()
    ]
    file = ["file: File"] * ("multipart/form-data" in content)
    sent = ["{" + ", ".join(f"{name!r}: {name}" for name in fields) + "}"] * bool(content) + ["file"] * len(file)
    kind = _name(operation["responses"]["200"]["content"].get("application/json", {}).get("schema", {}))
    _classes(kind, schemas, classes)
    returned = f"results.{kind}" if kind else _FILES.get(path[-3:], "str")
    name = re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), operation["operationId"])
    yield f"def {name}({', '.join(['self', *file, *['*'] * bool(keywords), *keywords])}) -> {returned}:"
    yield f'    """{operation["summary"]}."""'
    if kind:
        yield f"    return self._result({', '.join([returned, repr(path), *sent])})"
    elif content:
        yield f"    return cast({returned}, self._file({path!r}, {sent[0]}))"
    else:
        yield f"    return self._send({path!r}, None).text"


def sources(document: Schema) -> dict[str, str]:
    classes: dict[str, str] = {}
    methods = [
        line
        for path, item in document["paths"].items()
        for operation in item.values()
        for line in _method(path, operation, document["components"]["schemas"], classes)
    ]
    operations = [_OPERATIONS, *map(_wrapped, methods)]
    results = "\n\n\n".join([_RESULTS, *classes.values()])
    return {"operations.py": "\n".join(operations) + "\n", "results.py": results + "\n"}


def _wrapped(line: str) -> str:
    """Within the class, with a long line broken after its commas."""
    held = re.sub(r"(?<!,) ", "\0", line.strip())
    indent = " " * (4 if line.startswith("def") else 8)
    lines = textwrap.wrap(
        held, 120, initial_indent=indent, subsequent_indent=" " * 12, break_long_words=False, break_on_hyphens=False
    )
    return "\n" * line.startswith("def") + "\n".join(lines).replace("\0", " ")


if __name__ == "__main__":
    for file_name, source in sources(json.loads(Path(sys.argv[1]).read_text())).items():
        Path(sys.argv[2], file_name).write_text(source)
