"""Opens lapcheck's pages in headless Chromium. $LAPCHECK is the binary; $SHOTS keeps screenshots."""

import json
import os
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

MARKUP = "</script><img src=x onerror=alert(1)>"
QUIET = "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "window-size=1280,1000", f"user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(f"--{flag}")
    for flag in QUIET.split():
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def page(browser, tmp_path, request):
    """Runs a command with --html, opens the page, and afterwards checks that nothing ran or loaded."""

    def open_page(*arguments, code):
        lapcheck(tmp_path, *arguments, "--html", "page.html", code=code)
        browser.get((tmp_path / "page.html").as_uri())
        if "SHOTS" in os.environ:
            browser.save_screenshot(f"{os.environ['SHOTS']}/{request.node.name}.png")
        return browser

    yield open_page
    assert browser.get_log("browser") == []
    assert browser.find_elements(By.TAG_NAME, "img") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0


def lapcheck(folder, *arguments, code=0):
    ran = subprocess.run([os.environ["LAPCHECK"], *arguments], cwd=folder, capture_output=True, text=True, check=False)
    assert ran.returncode == code, ran
    return ran.stdout


def texts(browser, selector):
    return [found.get_attribute("textContent") for found in browser.find_elements(By.CSS_SELECTOR, selector)]


def press(browser, key):
    browser.find_element(By.TAG_NAME, "body").send_keys(key)
    return texts(browser, "#steps .current .entry")


def test_diff_opens_at_the_divergence_and_keys_step_through_the_state(page, tmp_path):
    (tmp_path / "war.csv").write_text("0,0,4\n" * 3)
    honest = lapcheck(tmp_path, "trace", "war.csv")
    (tmp_path / "a.jsonl").write_text(honest.replace("auction", MARKUP))
    (tmp_path / "b.jsonl").write_text(honest.replace("-16/5", "-3"))
    browser = page("diff", "a.jsonl", "b.jsonl", code=1)

    step = "bid u0 -> v1 (over v0) evicts u1  p(v1) = "
    assert texts(browser, "#steps .current.fault .entry") == [step + "-16/5", step + "-3"]
    assert texts(browser, "#state .fault td") == ["v1", "u0", "-16/5", "u0", "-3"]
    assert len(texts(browser, "#plot .side0")) == len(texts(browser, "#plot .side1")) == 3

    assert press(browser, Keys.LEFT)[0].startswith("bid u2 -> v0")
    assert texts(browser, "#state .current td") == ["v0", "u2", "-12/5", "u2", "-12/5"]
    assert texts(browser, "#state .fault") == []
    assert press(browser, Keys.PAGE_DOWN) == ["phase epsilon = 4/25"] * 2
    assert texts(browser, "#state td:nth-child(2)") == ["free"] * 3
    assert press(browser, Keys.END) == ["end cost = 4"] * 2
    assert press(browser, Keys.HOME)[0] == f"start {MARKUP}, n = 3"
    assert press(browser, "d")[1] == step + "-3"


def test_audit_opens_a_long_trace_at_its_illegal_step_with_the_state_before_it(page, tmp_path):
    (tmp_path / "war.csv").write_text("0,0,1\n" * 3)
    events = [json.loads(line) for line in lapcheck(tmp_path, "trace", "war.csv", "--alpha", "9000").splitlines()]
    forged = [event for event in events if event["event"] == "price"][5000]
    forged["value"] = "-0.6"
    (tmp_path / "t.jsonl").write_text("".join(json.dumps(event) + "\n" for event in events))
    browser = page("audit", "war.csv", "t.jsonl", code=1)

    assert "[price-update]" in texts(browser, "#verdict")[0]
    assert texts(browser, "#steps .current.fault .entry")[0].endswith("p(v0) = -3/5")
    press(browser, Keys.HOME)
    # This is step 4,002, and step k sets a price of -k/9000.
    assert texts(browser, "#state td:nth-child(3)") == ["-4001/9000", "-667/1500", "0"]


def bid(person, held, price, kind="bid", parting=None):
    return [
        {"event": kind, "person": person, "object": held},
        *([{"event": "unmatch", "person": parting[0], "object": parting[1]}] if parting else []),
        {"event": "match", "person": person, "object": held},
        {"event": "price", "object": held, "value": price},
    ]


def test_format_2s_events_move_the_state_in_the_traces_own_numbers(page, tmp_path):
    (tmp_path / "wide.csv").write_text("0,1,inf\ninf,inf,3\n")
    events = [
        {"event": "start", "format": 2, "n": 2, "prices": "rising", "first_object": 2},
        {"event": "prices", "values": [0.5, 0, 0]},
        {"event": "phase", "epsilon": 1},
        {"event": "round"},
        *bid(0, 2, 2),
        *bid(1, 4, "inf"),
        {"event": "shift", "by": -0.25},
        *bid(0, 3, 0.5, "reverse_bid", (0, 2)),
        {"event": "phase", "epsilon": 0.5, "keep": True},
        {"event": "prices", "values": [0, 0, "inf"]},
        {"event": "end"},
    ]
    (tmp_path / "t.jsonl").write_text("".join(json.dumps(event) + "\n" for event in events))
    browser = page("audit", "wide.csv", "t.jsonl", code=1)

    def state():
        return " ".join(texts(browser, "#state td"))

    assert texts(browser, "#steps .current.fault .entry") == ["prices 0, 0, inf"]
    assert state() == "v2 free 0 v3 u0 0 v4 u1 inf"
    assert press(browser, Keys.LEFT) == ["phase epsilon = 0.5, keeping the matching"]
    assert press(browser, Keys.LEFT) == ["reverse_bid v3 -> u0 leaves v2  p(v3) = 0.5"]
    assert state() == "v2 free 1.75 v3 u0 0.5 v4 u1 inf"
    assert press(browser, Keys.LEFT) == ["shift by -0.25"]
    assert state() == "v2 u0 1.75 v3 free -0.25 v4 u1 inf"
    assert press(browser, Keys.PAGE_UP) == ["phase epsilon = 1"]
    assert state() == "v2 free 0.5 v3 free 0 v4 free 0"
    assert press(browser, Keys.RIGHT) == ["round"]

    browser = page("diff", "t.jsonl", "t.jsonl", code=0)
    assert texts(browser, "#steps .entry").count("round; bid u0 -> v2  p(v2) = 2") == 2


def test_verify_shows_where_f64_parts_the_two(page, tmp_path):
    (tmp_path / "lone.csv").write_text("3,inf\n1,2\n")
    browser = page("verify", "lone.csv", "--arithmetic", "f64", code=1)
    auction, flow = texts(browser, "#steps .current.fault .entry")
    assert auction.endswith("p(v0) = -1.5999999999999999")
    assert "p(v0) = -1.6 " in flow


def test_verify_shows_both_runs_of_an_instance_that_holds(page, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps([[(i * i * j + 7 * j) % 101 for j in range(30)] for i in range(30)]))
    browser = page("verify", "a.json", code=0)
    assert texts(browser, "#steps th")[1:] == ["auction", "goldberg-kennedy"]
    assert press(browser, Keys.END)[0].startswith("end cost")
    assert texts(browser, ".fault") == []


def test_a_finding_marks_both_matchings(page, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def diagonal(costs):\n"
        f"    if len(costs) > 3: raise ValueError({MARKUP!r})\n"
        "    return list(range(len(costs)))\n"
    )
    flags = ["--python", "mine:diagonal", "--square", "--complete", "--cases", "50", "--out", "found"]
    browser = page("fuzz", *flags, code=1)
    assert len(texts(browser, "td.given:not(.best)")) == 2
    assert len(texts(browser, "td.best:not(.given)")) >= 2
    assert MARKUP in texts(browser, "body")[0]
