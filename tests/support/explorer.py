"""What a user does in the explorer, and small settings that are quick to draw."""

import csv
import json
from urllib.parse import quote

from playwright.sync_api import expect

from harness.calls import BEAM, cluster, ula
from harness.servers import eventually
from tests.support.commands import run

PAPER = ula(20, pattern=BEAM), cluster(120, 5, 90, 7)
SMALL_END = {"array": ula(4, axis="y", pattern={"type": "itu_m2135"}), "spectrum": cluster(0, 20, 90, 3)}
SMALL_CELL = {**SMALL_END, "drop": {"users": 3, "min_radius_m": 50, "max_radius_m": 200}, "sweep": {"to_deg": 1}}
SMALL_NETWORK = {**SMALL_END, "hexagonal": {"rings": 0}, "drop": {"users": 6}, "sweep": {}}
SMALL_LINK = {
    **SMALL_END,
    "ms": {"array": ula(2), "spectrum": cluster(0)},
    "delay_profile": {"model": "tdl_c", "delay_spread_ns": 100},
    "motion": {"speed_kmh": 30, "carrier_ghz": 3.5},
    "grid": {"subcarriers": 5, "subcarrier_spacing_khz": 30, "symbols": 3, "symbol_period_us": 500},
}


def field(page, path):
    return page.locator(f'[id="{path}"]')


def settled(page):
    expect(page.locator("#plots")).to_have_attribute("aria-busy", "false")


def as_a_step(page, act):
    """Call `act`, and wait until the page has moved to another step of its history and has drawn it."""
    step = "navigation.currentEntry.key"
    before = page.evaluate(step)
    act()
    eventually(lambda: page.evaluate(step) != before)
    settled(page)


def back(page):
    as_a_step(page, lambda: page.evaluate("history.back()"))


def reload(page):
    page.reload()
    settled(page)


def press(page, title):
    page.get_by_role("button", name=title, exact=True).click()


def visit(page, service, **state):
    page.goto(f"{service.url}/#{quote(json.dumps(state))}")
    settled(page)


def plotted(page, figure, trace=0, axis="y"):
    settled(page)
    return page.locator(f"#figure-{figure} .plot").evaluate(f"(plot) => plot.data[{trace}].{axis}")


def saved(page, selector):
    with page.expect_download() as download:
        page.click(selector)
    return download.value.path()


def saved_rows(page, figure):
    with saved(page, f"#figure-{figure} figcaption button").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def request_of(page):
    settled(page)
    return json.loads(saved(page, "#save-request").read_text())


def copied(page, language):
    page.click(f"#show-{language}")
    page.click("#copy")
    expect(page.locator("#request-message")).to_have_text("Copied.")
    return page.evaluate("navigator.clipboard.readText()")


def answer_by_curl(page, cwd=None):
    return json.loads(run("sh", "-c", copied(page, "curl"), cwd=cwd))


def choose_files(page, texts):
    files = [{"name": name, "mimeType": "text/plain", "buffer": text.encode()} for name, text in texts.items()]
    as_a_step(page, lambda: page.set_input_files("#files", files))


def drop_files(page, texts):
    script = """(texts) => {
        const data = new DataTransfer();
        for (const [name, text] of Object.entries(texts)) data.items.add(new File([text], name));
        return data;
    }"""
    as_a_step(page, lambda: page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(script, texts)}))


def assert_all_drawn(page):
    settled(page)
    assert page.locator(".error:visible").all_inner_texts() == []
    assert page.locator("figure:visible").count() == page.locator("figure:visible .plot-container").count() > 0
