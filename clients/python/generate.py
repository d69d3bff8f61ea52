"""This program writes the client's methods, blocks and results from the OpenAPI document.

Run it as `generate.py DOCUMENT FOLDER`.
"""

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
_LISTS = {
    "float": "ArrayLike",
    "ArrayLike": "Rows",
    "Position": "Iterable[{} | ArrayLike] | ArrayLike",
    "Column": "Iterable[{}] | Mapping[str, ArrayLike]",
}
"""These are the types of lists of these items, for which the client takes more than an iterable of them."""

_WIDTH = 120

_OPERATIONS = '''"""This module has a method for each operation of the service. `make openapi` writes this file."""

# fmt: off
from collections.abc import Iterable, Mapping
from typing import Literal, cast

from numpy.typing import ArrayLike

from mimocorr import blocks, results
from mimocorr.transport import File, Transport
from mimocorr.values import Complexes, Rows, Untyped


class Operations(Transport):'''

_BLOCKS = '''"""This module has the objects of a request, as typed dicts. `make openapi` writes this file."""

# fmt: off
from collections.abc import Iterable, Mapping
from typing import Literal, Required, TypedDict

from numpy.typing import ArrayLike

from mimocorr.values import Rows, Untyped'''

_RESULTS = '''"""This module has a class for each result. `make openapi` writes this file.

A field that may be left out is then None. Its type is `X | Any`, so that you need not test for what you asked for.
"""

# fmt: off
from typing import Any

from mimocorr.values import Complexes, Floats, Integers, Result'''


def _name(schema: Schema) -> str:
    return str(schema.get("$ref", "").rpartition("/")[2])


def _argument(schema: Schema, module: str = "") -> str:
    if "enum" in schema:
        return f"Literal{schema['enum']}"
    if schema.get("type") == "array":
        item = _argument(schema["items"], module)
        return _LISTS.get(_name(schema["items"]) or item, "Iterable[{}]").format(item)
    if name := _name(schema):
        return "Rows | " * (name == "Matrix") + f"{module}{name} | Untyped"
    return _SCALARS[schema["type"]]


def _attribute(schema: Schema) -> str:
    if schema.get("type") == "array":
        item = _attribute(schema["items"])
        return {"float": "Floats", "Floats": "Floats", "int": "Integers", "Complexes": item}.get(item, f"list[{item}]")
    return "Complexes" if _name(schema) in _COMPLEX else _name(schema) or _SCALARS[schema["type"]]


def _prose(text: str, indent: int, hanging: int = 0) -> str:
    words = " ".join(text.replace("\\", "\\\\").split())
    return textwrap.fill(words, _WIDTH, initial_indent=" " * indent, subsequent_indent=" " * (indent + hanging))


def _code(line: str, indent: int) -> str:
    """Return a line of code, broken after its commas if it is too long."""
    lines = textwrap.wrap(
        re.sub(r"(?<!,) ", "\0", line),
        _WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * 12,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace("\0", " ")


class Writer:
    """This writes the source of the methods, and collects the classes that they need. A class follows those it
    holds."""

    def __init__(self, schemas: Schema) -> None:
        self.schemas = schemas
        self.blocks: dict[str, str] = {}
        self.results: dict[str, str] = {}

    def _description(self, schema: Schema) -> str:
        return str(schema.get("description") or self.schemas.get(_name(schema), {}).get("description", ""))

    def _class(self, head: str, name: str, fields: dict[str, str]) -> str:
        schema = self.schemas[name]
        lines = [f"class {name}({head}):", _prose(f'"""{self._description(schema)}"""', 4), ""]
        for field, kind in fields.items():
            lines += [
                _code(f"{field}: {kind}", 4),
                _prose(f'"""{self._description(schema["properties"][field])}"""', 4),
            ]
        return "\n".join(lines)

    def _block(self, name: str) -> None:
        if not name or name in self.blocks:
            return
        fields = {}
        required = self.schemas[name].get("required", ())
        for field, schema in self.schemas[name]["properties"].items():
            self._block(_name(schema.get("items", schema)))
            fields[field] = f"Required[{_argument(schema)}]" if field in required else f"{_argument(schema)} | None"
        self.blocks[name] = self._class("TypedDict, total=False", name, fields)

    def _result(self, name: str) -> None:
        if not name or name in _COMPLEX or name in self.results:
            return
        fields = {}
        required = self.schemas[name].get("required", ())
        for field, schema in self.schemas[name]["properties"].items():
            self._result(_name(schema.get("items", schema)))
            fields[field] = _attribute(schema) + ("" if field in required else " | Any = None")
        self.results[name] = self._class("Result", name, fields)

    def _docstring(self, summary: str, fields: Schema) -> Iterator[str]:
        if not fields:
            yield f'        """{summary}"""'
            return
        yield f'        """{summary}\n\n        Args:'
        yield from (_prose(f"{name}: {self._description(schema)}", 12, 4) for name, schema in fields.items())
        yield '        """'

    def method(self, path: str, operation: Schema) -> Iterator[str]:
        content = operation.get("requestBody", {}).get("content", {})
        self._block(block := _name(content.get("application/json", {}).get("schema", {})))
        request = self.schemas.get(block, {})
        fields = request.get("properties") or {
            parameter["name"]: {"description": parameter.get("description"), **parameter["schema"]}
            for parameter in operation.get("parameters", ())
        }
        keywords = [
            f"{name}: {_argument(schema, 'blocks.')}"
            + ("" if name in request.get("required", ()) else " | None = None")
            for name, schema in fields.items()
        ]
        file = ["file: File"] * ("multipart/form-data" in content)
        sent = ["{" + ", ".join(f"{name!r}: {name}" for name in fields) + "}"] * bool(content) + ["file"] * len(file)
        self._result(
            kind := _name(operation["responses"]["200"]["content"].get("application/json", {}).get("schema", {}))
        )
        returned = f"results.{kind}" if kind else _FILES.get(path[-3:], "str")
        name = re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), operation["operationId"])
        yield "\n" + _code(
            f"def {name}({', '.join(['self', *file, *['*'] * bool(keywords), *keywords])}) -> {returned}:", 4
        )
        file_field = {"file": {"description": "The path of the file, or its content as bytes."}} if file else {}
        yield from self._docstring(operation["summary"], file_field | fields)
        if kind:
            yield _code(f"return self._result({', '.join([returned, repr(path), *sent])})", 8)
        elif content:
            yield _code(f"return cast({returned}, self._file({path!r}, {sent[0]}))", 8)
        else:
            yield _code(f"return self._send({path!r}, None).text", 8)


def sources(document: Schema) -> dict[str, str]:
    """Return the source of each generated module, by its file name."""
    writer = Writer(document["components"]["schemas"])
    methods = [
        line
        for path, item in document["paths"].items()
        for operation in item.values()
        for line in writer.method(path, operation)
    ]
    return {
        "operations.py": "\n".join([_OPERATIONS, *methods]) + "\n",
        "blocks.py": "\n\n\n".join([_BLOCKS, *writer.blocks.values()]) + "\n",
        "results.py": "\n\n\n".join([_RESULTS, *writer.results.values()]) + "\n",
    }


if __name__ == "__main__":
    for file_name, source in sources(json.loads(Path(sys.argv[1]).read_text())).items():
        Path(sys.argv[2], file_name).write_text(source)
