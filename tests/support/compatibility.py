"""What in a new OpenAPI document would break a client that was generated from an old one."""

import json
import re

_LOWER, _UPPER = ("minimum", "exclusiveMinimum", "minItems"), ("maximum", "exclusiveMaximum", "maxItems")


def _reachable(document, part):
    """Names of the schemas that requests, or responses, can hold."""
    found = set()
    pending = [operation.get(part) for item in document["paths"].values() for operation in item.values()]
    while pending:
        for name in set(re.findall(r'schemas/(\w+)"', json.dumps(pending.pop()))) - found:
            found.add(name)
            pending.append(document["components"]["schemas"][name])
    return found


def _schema_breaks(where, old, new, sent, received):
    for key in ("type", "format", "$ref", "default"):
        if old.get(key) != new.get(key):
            yield f"{where}: {key} changed"
    tighter = [key for key in _LOWER if new.get(key, -1e308) > old.get(key, -1e308)]
    tighter += [key for key in _UPPER if new.get(key, 1e308) < old.get(key, 1e308)]
    if sent and tighter:
        yield f"{where}: {tighter[0]} is tighter"
    for key, strict_for_sender in (("enum", False), ("required", True)):
        lost, gained = (set(a.get(key, ())) - set(b.get(key, ())) for a, b in ((old, new), (new, old)))
        hurts_sender, hurts_receiver = (gained, lost) if strict_for_sender else (lost, gained)
        # A block that travels both ways comes back with the types that it always had.
        if (sent and hurts_sender) or (received and hurts_receiver and (strict_for_sender or not sent)):
            yield f"{where}: {key} changed"
    if "items" in old:
        yield from _schema_breaks(f"{where}[]", old["items"], new.get("items", {}), sent, received)
    for name, field in old.get("properties", {}).items():
        yield from _schema_breaks(f"{where}.{name}", field, new.get("properties", {}).get(name, {}), sent, received)


def _content_breaks(where, old, new, sent):
    for media, content in old.get("content", {}).items():
        schema = new.get("content", {}).get(media, {}).get("schema", {})
        yield from _schema_breaks(f"{where} {media}", content["schema"], schema, sent, not sent)


def breaks(old, new):
    for path, item in old["paths"].items():
        for method, before in item.items():
            after = new["paths"].get(path, {}).get(method, {})
            if before["operationId"] != after.get("operationId"):
                yield f"{path}: gone or renamed"
            yield from _content_breaks(path, before.get("requestBody", {}), after.get("requestBody", {}), sent=True)
            for status, response in before["responses"].items():
                yield from _content_breaks(path, response, after.get("responses", {}).get(status, {}), sent=False)
            parameters = {parameter["name"]: parameter for parameter in after.get("parameters", [])}
            for parameter in before.get("parameters", []):
                yield from _schema_breaks(
                    path, parameter["schema"], parameters.get(parameter["name"], {}).get("schema", {}), True, False
                )
            if any(parameter.get("required") for parameter in parameters.values()):
                yield f"{path}: a parameter is required"
    sent, received = _reachable(old, "requestBody"), _reachable(old, "responses")
    for name, schema in old["components"]["schemas"].items():
        yield from _schema_breaks(
            name, schema, new["components"]["schemas"].get(name, {}), name in sent, name in received
        )
