"""What the explorer gives away is what it computed for the present settings."""

import json
import sys
from urllib.parse import quote

import numpy as np
from playwright.sync_api import expect
from scipy.io import loadmat

from harness.calls import matrix, to_complex
from tests.support.commands import run, strict_mypy
from tests.support.explorer import (
    PAPER,
    SMALL_CELL,
    SMALL_END,
    SMALL_LINK,
    SMALL_NETWORK,
    answer_by_curl,
    copied,
    field,
    plotted,
    press,
    request_of,
    saved,
    settled,
    visit,
)

HOSTILE = "<img src=x onerror=alert(1)>'; touch owned; '$(touch owned)\"\\\n true é"


def offered(page):
    """The buttons that would save or copy a result."""
    return page.locator("figcaption button:enabled:visible, #request button:enabled, #actions button").all_inner_texts()


def test_nothing_old_can_be_read_or_saved_while_a_new_run_waits(page, proxy):
    visit(page, proxy, view="cell", **SMALL_CELL)
    assert "csv" in offered(page)
    proxy.hold('"users":5')
    field(page, "drop.users").fill("5")
    assert proxy.held.wait(60)
    assert page.inner_text("#summary") + page.inner_text("#warnings") == ""
    assert "csv" not in offered(page)
    assert '"users": 5' in page.inner_text("#snippet")


def test_r_is_not_offered_without_beams_that_are_pending_or_invalid(page, proxy):
    visit(page, proxy, view="antenna", **SMALL_END)
    proxy.hold('["positions"]')
    field(page, "beams").select_option("steered")
    assert proxy.held.wait(60)
    assert (offered(page), page.inner_text("#snippet")) == ([], "")
    proxy.mend()
    assert "weights" in request_of(page)["bs"]["array"]
    field(page, "beams.count").fill("0")
    settled(page)
    assert (offered(page), page.inner_text("#snippet")) == ([], "")


def test_a_slow_answer_shows_progress_and_never_overwrites_a_newer_one(page, proxy):
    visit(page, proxy, view="antenna")
    proxy.hold('"elements":7')
    page.evaluate(
        "() => { const real = fetch; window.fetch = (url, { signal, ...rest }) => real(url, rest); }"
    )  # too late to abort
    field(page, "array.elements").fill("7")
    expect(page.locator("#progress")).to_be_visible()
    field(page, "array.elements").fill("9")
    expect(page.locator("#summary")).to_contain_text("9 ports")
    with page.expect_response(lambda reply: '"elements":7' in (reply.request.post_data or "")):
        proxy.mend()
    settled(page)
    assert page.locator("#summary").inner_text().startswith("9 ports")


def test_the_copied_commands_and_the_downloads_give_the_matrix(page, service):
    visit(page, service, view="antenna")
    expected = matrix(*PAPER)
    np.testing.assert_array_equal(to_complex(answer_by_curl(page)["bs"]["matrix"]), expected)
    assert complex(run(sys.executable, "-c", copied(page, "python") + "\nprint(R[1, 0])")) == expected[1, 0]
    for form, load in (("mat", loadmat), ("npz", np.load)):
        with saved(page, f"#download-{form}").open("rb") as file:
            np.testing.assert_array_equal(load(file)["R_BS"], expected)


def test_the_factor_is_offered_and_says_when_its_rank_is_too_low(page, service):
    visit(page, service, view="antenna")
    page.select_option("#which-request", "the factor F of R")
    with saved(page, "#download-npz").open("rb") as file:
        factor = np.load(file)["F_BS"]
    np.testing.assert_allclose(factor @ factor.conj().T, matrix(*PAPER), atol=1e-10)
    field(page, "factor.rank").fill("2")
    settled(page)
    with saved(page, "#download-mat").open("rb") as file:
        assert loadmat(file)["F_BS"].shape == (20, 2)
    expect(page.locator("#request-message.warning")).to_contain_text("power")
    assert run(sys.executable, "-c", copied(page, "python") + "\nprint(F.shape)") == "(20, 2)\n"


def test_the_channels_of_a_link_have_the_correlation_that_is_plotted(page, service, tmp_path):
    visit(page, service, view="link", **SMALL_LINK, channels={"realizations": 2000})
    page.select_option("#which-request", "random channels H")
    channels = np.load(saved(page, "#download-npy"))
    assert channels.shape == (2000, 3, 5, 2, 4)
    in_time = (channels * channels[:, :1].conj()).mean(axis=(0, 2, 3, 4))
    np.testing.assert_allclose(in_time.real / in_time[0].real, plotted(page, "time", 1), atol=0.03)
    with saved(page, "#download-mat").open("rb") as file:
        np.testing.assert_array_equal(loadmat(file)["H"].transpose(4, 3, 2, 0, 1), channels)
    run("sh", "-c", copied(page, "curl"), cwd=tmp_path)
    np.testing.assert_array_equal(np.load(tmp_path / "channels.npy"), channels)
    assert complex(run(sys.executable, "-c", copied(page, "python") + "\nprint(H.flat[7])")) == channels.flat[7]


def test_the_python_text_of_every_request_passes_strict_mypy(page, service, tmp_path):
    def keep_all_texts():
        settled(page)
        for title in page.locator("#which-request option").all_text_contents():
            page.select_option("#which-request", title, force=True)
            (tmp_path / f"text{len(list(tmp_path.iterdir()))}.py").write_text(copied(page, "python") + "\n")

    beams = {**SMALL_END, "beams": {"type": "dft"}}
    for view, settings in (("antenna", beams), ("link", SMALL_LINK), ("cell", SMALL_CELL), ("network", SMALL_NETWORK)):
        visit(page, service, view=view, **settings)
        keep_all_texts()
    for view, preset in (("network", "Cell-free uplink"), ("my-network", "A made-up village")):
        page.click(f"#view-{view}")
        press(page, preset)
        keep_all_texts()
    assert len(list(tmp_path.iterdir())) == 11
    assert (printed := strict_mypy(tmp_path)).startswith("Success"), printed


def test_text_from_the_url_stays_text_on_the_page_and_in_commands(page, service, tmp_path):
    array = {"type": HOSTILE, HOSTILE: True}
    page.goto(f"{service.url}/#{quote(json.dumps({'array': array}))}")
    expect(field(page, "array-message")).to_contain_text("<img src=x")
    assert page.locator("img").count() == 0
    shell = 'curl() { for last; do :; done; printf %s "$last"; }\n' + copied(page, "curl")
    python = copied(page, "python").split("client =")[0] + "import json; print(json.dumps(request))"
    matlab = copied(page, "matlab").split("options =")[0] + "puts(request);"
    for command in (("sh", "-c", shell), (sys.executable, "-c", python), ("octave-cli", "--eval", matlab)):
        assert json.loads(run(*command, cwd=tmp_path))["bs"]["array"] == array
    assert not list(tmp_path.iterdir())
    page.goto(f"{service.url}/#%7Bbroken")
    expect(page.locator("#notice")).to_contain_text("cannot be read")
