"""Clients generated from the live document, compiled, and run against the service."""

import io
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from harness.calls import end, ula
from harness.servers import ROOT
from tests.support.commands import run

PROGRAMS = ROOT / "examples/clients"
JARS = ["jackson-annotations", "jackson-core", "jackson-databind", "jakarta-annotation-api", "httpcore", "httpmime"]
QUICK_JAVA = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"  # a short run gains nothing from the optimising compiler
CARGO = """
package = {{ name = "openapi", version = "0.0.0", edition = "2021" }}
lib = {{ path = "client/src/lib.rs" }}
bin = [{{ name = "use_client", path = "{program}" }}]
profile.dev.debug = false

[dependencies]
reqwest = {{ version = "*", default-features = false, features = ["json", "blocking", "multipart"] }}
serde = {{ version = "*", features = ["derive"] }}
serde_json = {{ version = "*", features = ["float_roundtrip"] }}
serde_repr = "*"
url = "*"
"""


def python(folder, generate):
    generate("python")
    return [sys.executable, PROGRAMS / "use_client.py"]


def typescript(folder, generate):
    generate("typescript-fetch")
    shutil.copy(PROGRAMS / "use_client.ts", folder)
    run("npm", "install", "--prefix", folder, "--no-audit", "--no-fund", "typescript@5.9.3")
    options = ["--strict", "--target", "es2022", "--module", "commonjs", "--outDir", "out"]
    run("node_modules/.bin/tsc", *options, "use_client.ts", cwd=folder)
    return ["node", "out/use_client.js"]


def java(folder, generate):
    generate("java", "--library", "native", "-p", "openApiNullable=false,useJakartaEe=true")
    # Debian has no package of Jackson's java.time module, which the client registers and this API never needs.
    client = next(folder.rglob("ApiClient.java")).parent
    for source in client.glob("*.java"):
        if source.name.startswith("RFC3339") and source.name != "RFC3339DateFormat.java":
            source.unlink()
        else:
            source.write_text(
                "".join(line for line in source.read_text().splitlines(True) if "JavaTimeModule" not in line)
            )
    path = ":".join(["out", *(f"/usr/share/java/{jar}.jar" for jar in JARS)])
    run(
        "javac",
        "-encoding",
        "UTF-8",
        "-cp",
        path,
        "-d",
        "out",
        *client.rglob("*.java"),
        PROGRAMS / "UseClient.java",
        cwd=folder,
        JAVA_TOOL_OPTIONS=QUICK_JAVA,
    )
    return ["java", "-cp", path, "UseClient"]


def qt(folder, generate):
    generate("cpp-qt-client")
    sources = folder / "client/client"
    (folder / "generated.cpp").write_text("".join(f'#include "{path}"\n' for path in sorted(sources.glob("*.cpp"))))
    (folder / "use_client.pro").write_text(
        f"QT = core network gui\nCONFIG += c++17\nQMAKE_CXXFLAGS_RELEASE = -O0\nINCLUDEPATH += {sources}\n"
        f"HEADERS += $$files({sources}/*.h)\nSOURCES += generated.cpp {PROGRAMS / 'use_client.cpp'}\n"
    )
    run("qmake", "use_client.pro", cwd=folder, QT_SELECT="qt5")
    run("make", "-j2", cwd=folder)
    return [folder / "use_client"]


def go(folder, generate):
    generate("go", "-p", "withGoMod=false", "--global-property", "apiTests=false")
    shutil.copy(PROGRAMS / "use_client.go", folder)
    (folder / "go.mod").write_text("module example\n\ngo 1.19\n")
    run("go", "build", "-o", "use_client", ".", cwd=folder, GOPROXY="off", GOCACHE=str(folder / "cache"))
    return [folder / "use_client"]


def rust(folder, generate):
    """With Debian's crates, which are older than those that the generator names."""
    generate("rust", "-p", "supportAsync=false")
    (folder / "Cargo.toml").write_text(CARGO.format(program=PROGRAMS / "use_client.rs"))
    sources = ["source.crates-io.replace-with='debian'", "source.debian.directory='/usr/share/cargo/registry'"]
    run("cargo", "build", "--offline", *(word for each in sources for word in ("--config", each)), cwd=folder)
    return [folder / "target/debug/use_client"]


def c(folder, generate):
    generate("c")
    sources = [path for part in ("src", "model", "api", "external") for path in (folder / "client" / part).glob("*.c")]
    run("gcc", "-Iclient", "-o", "use_client", PROGRAMS / "use_client.c", *sources, "-lcurl", "-lm", cwd=folder)
    return [folder / "use_client"]


def r(folder, generate):
    generate("r")
    run("R", "CMD", "INSTALL", "--no-docs", "--no-byte-compile", "--library=.", "client", cwd=folder)
    return ["env", "R_LIBS=.", "Rscript", PROGRAMS / "use_client.R"]


@pytest.mark.parametrize("build", [python, typescript, java, qt, go, rust, c, r])
def test_a_generated_client_gets_the_same_numbers(service, tmp_path, build):
    def generate(name, *options):
        generator = Path(sys.executable).with_name("openapi-generator-cli")
        run(
            generator,
            "generate",
            "-i",
            f"{service.url}/openapi.json",
            "-g",
            name,
            "-o",
            "client",
            *options,
            cwd=tmp_path,
            JAVA_TOOL_OPTIONS=QUICK_JAVA,
        )

    shutil.copy(PROGRAMS / "sites.csv", tmp_path)
    printed = run(
        *build(tmp_path, generate), cwd=tmp_path, MIMOCORR_URL=service.url, PYTHONPATH=str(tmp_path / "client")
    )
    found = {name: values for name, *values in map(str.split, printed.splitlines())}
    assert found.pop("refusal") == ["422", "bs.array.elements"]

    bs = end(ula(16), {"azimuth": {"type": "von_mises", "mean_deg": 30, "kappa": 5}})
    matrix = service.answer("correlation", {"bs": bs})["bs"]["matrix"]
    link = service.answer("mutual-information", {"bs": bs, "ms_matrix": matrix, "snr_db": [10]})
    users = [{"spectrum": bs["spectrum"], "snr_db": 10}, {"matrix": matrix, "snr_db": 20}]
    grid = {"motion": {"max_doppler_hz": 100}, "symbols": 2, "symbol_period_us": 500}
    world = {"scenario": {"type": "uma"}, "drop": {"users": 3}}
    study = {**world, "array": ula(16), "simulate": {"standard_error_bits": 0.1}}
    origin = {"origin_latitude_deg": 46.05, "origin_longitude_deg": 14.5} if build is c else {}
    sites = service.http.post("/v1/sites/file", params=origin, content=(PROGRAMS / "sites.csv").read_bytes()).json()
    area = {"array": ula(16), "scenario": world["scenario"], "sectors": sites["sectors"], "grid": {"step_m": 400}}
    channels = np.load(io.BytesIO(service.post("scenario/channels/npz", {**world, "array": ula(16)}).content))
    np.testing.assert_array_equal(np.load(tmp_path / "channels.npz")["H"], channels["H"])
    expected = {
        "map": [service.answer("coverage", area)["fair_rate_bits"]],
        "time": [service.answer("time-frequency", grid)["time"]["real"][1]],
        "gain": [service.answer("scenario", world)["users"][0]["links"][0]["gain_db"]],
        "rate": [service.answer("network", study)["sweep"][0]["mean_rate_bits"]],
        "correlation": [matrix["real"][1][0], matrix["imag"][1][0]],
        "information": [link["points"][0]["mean_bits"]],
        "sinr": [service.answer("rzf-sinr", {"array": ula(16), "users": users})["users"][1]["sinr"]],
    }
    slack = 1e-9 if build in (c, r) else 0  # C sends spectra in place of matrices, and R sends 15 digits
    assert {name: list(map(float, values)) for name, values in found.items()} == {
        name: pytest.approx(values, rel=slack, abs=0) for name, values in expected.items()
    }
