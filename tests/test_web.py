"""The page in a real browser, and the server's guards."""

import base64
import json
import os
import signal
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect
from pytest import approx

import finjoint
from browser import BEAD, PORE, chromium, served, trace_the_section
from finjoint.case.keys import KEYS
from finjoint.case.reading import parse_toml
from finjoint.web import form
from helpers import TEMPLATES, run, template


@pytest.fixture(scope="module")
def server():
    with served() as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def page(server, browser):
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", faults.append)
    page.on(
        "request",
        lambda sent: sent.url.startswith((server[1], "data:", "blob:")) or faults.append(sent.url),
    )
    page.goto(server[1])
    expect(page.locator("#answer")).to_contain_text("The tube takes up")
    yield page
    page.close()
    assert faults == []


def field(page, key):
    return page.locator(f'[id="{key}"]')


def downloaded(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def test_edit_solve_reload_and_download(page):
    field(page, "joint.gap").fill("0.2")
    expect(field(page, "joint.gap fault")).to_contain_text("has no unit")
    field(page, "joint.gap").fill("0.008 in")
    page.get_by_label("Add to case").select_option("title")
    field(page, "title").fill("<img src=x onerror=alert(1)>")
    expect(page.locator("#field:not(.stale)")).to_be_visible()
    page.reload()
    expect(field(page, "joint.gap")).to_have_value("0.008 in")
    expect(page.locator("#losses")).to_contain_text("Lost to the weld")
    result = json.loads(run("run", downloaded(page, "Download the case"), "--json").stdout)
    assert result["case"]["joint"]["gap"] == "0.2032 mm"
    expect(page.locator("#lines")).to_contain_text(f"{result['heat_rate_W_per_m']:.1f}")
    assert "<img src=x" not in downloaded(page, "Download the report").read_text()
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_trace_a_weld(page, tmp_path):
    trace_the_section(page, tmp_path / "section.png")
    expect(page.locator("#field-overlay")).to_be_attached()
    page.reload()
    expect(page.locator("#field-overlay")).to_be_attached()
    shapes = finjoint.load_case(downloaded(page, "Download the case")).to_dict()["joint"]["shapes"]
    assert [shape["fill"] for shape in shapes] == ["weld", "gap"]
    for shape, drawn in zip(shapes, (BEAD, PORE), strict=True):
        assert shape["points"] == [approx(point, abs=0.02) for point in drawn]


def test_judge_a_workbook(page, tmp_path):
    book = openpyxl.Workbook()
    for row in (["tube", "joint.penetration [%]"], ["<b>good</b>", 95], ["poor", 10]):
        book.active.append(row)
    book.save(tmp_path / "inspection.xlsx")
    page.get_by_label("Add to limits").select_option("limits.joint_efficiency")
    field(page, "limits.joint_efficiency").fill(">= 97 %")
    page.get_by_role("button", name="Verdict").click()
    page.set_input_files("#table-upload", tmp_path / "inspection.xlsx")
    expect(page.locator("#judge-output")).to_contain_text("accept 1, reject 1")
    page.reload()
    expect(page.locator("#judge-output")).to_contain_text("<b>good</b>")
    sheet = openpyxl.load_workbook(downloaded(page, "Download verdicts.xlsx")).active
    assert [cell.value for cell in sheet["C"]] == ["verdict", "accept", "reject"]


def test_an_inspection_with_its_own_headings(page, tmp_path):
    (tmp_path / "lot.csv").write_text("Lot 7\nTube,Fusion %,Heat no.\nA,95,881\nB,no weld,882\n")
    page.get_by_label("Add to limits").select_option("limits.joint_efficiency")
    field(page, "limits.joint_efficiency").fill(">= 97 %")
    page.get_by_role("button", name="Verdict").click()
    page.set_input_files("#table-upload", tmp_path / "lot.csv")
    expect(page.locator("#judge-output")).to_contain_text('--column "Fusion %=joint.penetration"')
    page.fill("#table-columns", '--column "Fusion %=joint.penetration"')
    page.get_by_role("button", name="Judge").click()
    for text in ("The lot: undecided", "95 % (table)", 'row 1 ("Lot 7")', 'column "Heat no."'):
        expect(page.locator("#judge-output")).to_contain_text(text)


def test_a_rating_shows_progress_and_can_be_cancelled(page):
    page.get_by_label("Start from a template").select_option("serrated")
    field(page, "outside.flow.rows").fill("100")
    page.get_by_role("button", name="Bank", exact=True).click()
    page.get_by_role("button", name="Rate the bank").click()
    expect(page.locator("#rate-status")).to_contain_text("solve")
    page.locator("#rate-status button").click()
    expect(page.locator("#rate-status")).to_have_text("Cancelled.")
    field(page, "outside.flow.rows").fill("2")
    page.get_by_role("button", name="Rate the bank").click()
    expect(page.locator("#rate-output")).to_contain_text("The tubes take up")


def post(server, task, data, **headers):
    body = data if isinstance(data, bytes) else json.dumps({"units": "si", **data}).encode()
    headers = {"Content-Type": "application/json"} | headers
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(urllib.request.Request(f"{server[1]}/api/{task}", body, headers)) as reply:
            return reply.status, json.load(reply)
    except urllib.error.HTTPError as error:
        return error.code, json.load(error)


def values_of(name):
    return form.values_from(parse_toml(TEMPLATES / f"{name}.toml"))


@pytest.mark.parametrize(
    "header",
    [{"Host": "other.invalid"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}],
    ids=str,
)
def test_other_sites_are_refused(server, header):
    assert post(server, "solve", {"values": values_of("welded")}, **header)[0] == 403


def test_a_case_or_a_table_cannot_name_a_file(server, tmp_path):
    trace = tmp_path / "bead.csv"
    trace.write_text("")
    for named in ({"Joint.Trace": str(trace)}, {"joint": f'{{ trace = "{trace}" }}'}):
        _, reply = post(server, "solve", {"values": values_of("welded") | named})
        assert "cannot open files" in reply["faults"][0]
    table = {
        "name": "in.csv",
        "file": base64.b64encode(f"joint.trace\n{trace}\n".encode()).decode(),
    }
    _, reply = post(server, "judge", {"values": values_of("economiser"), **table})
    assert "cannot open files" in reply["faults"][0]


def test_a_worker_that_dies_is_replaced(server):
    threads = Path(f"/proc/{server[0].pid}/task").glob("*/children")
    children = [int(pid) for path in threads for pid in path.read_text().split()]
    workers = [
        pid for pid in children if b"LokyProcess" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]
    with ThreadPoolExecutor() as pool:
        rating = pool.submit(
            post, server, "rate", {"values": values_of("serrated") | {"outside.flow.rows": "100"}}
        )
        time.sleep(1)
        for pid in workers:
            os.kill(pid, signal.SIGKILL)
    assert "died" in rating.result()[1]["faults"][0]
    assert "takes up" in post(server, "solve", {"values": values_of("welded")})[1]["answer"]


@pytest.mark.parametrize("name", [path.stem for path in sorted(TEMPLATES.glob("*.toml"))])
def test_a_case_survives_the_form(name):
    Path("case.toml").write_text(form.case_file(values_of(name)))
    assert finjoint.load_case("case.toml") == form.case_from(values_of(name)) == template(name)


def test_the_form_offers_every_key_but_a_files_name():
    assert KEYS.keys() - {entry["key"] for entry in form.fields()} == {"joint.trace"}
