"""The page's codes, jobs, database and batches, in Chromium."""

import csv
import json
import re
from collections import Counter

import pytest
from playwright.sync_api import expect

import lexengine
from lexengine.base.numerals import to_digits
from tests.support.browser import PHONE, button, card, editor_link, fact, field, rows, watched_page
from tests.support.processes import until
from tests.support.specs import GOLAY, OCTACODE, hamming

# It takes far longer than any test, and little memory.
ENDLESS = hamming(64, 17)


def open_code(page, service, spec, query=""):
    code = service.build(spec)
    page.goto(f"/#/codes/{code['hash']}{query}")
    return code


def shown_matrix(page):
    lines = field(page, "the matrix as text").text_content().splitlines()
    return [[int(entry) for entry in line.split()] for line in lines]


def downloaded(page, label):
    with page.expect_download() as started:
        button(page, label).click()
    return started.value


def test_a_code_shows_its_facts_matrix_and_plots(page, service):
    code = open_code(page, service, GOLAY)
    expect(fact(page, "Covering radius")).to_have_text("4")
    expect(page.get_by_role("heading", level=1)).to_have_text("The (24, 4096, 8) lexicode over 𝔽2")
    expect(fact(page, "Duality")).to_contain_text("self-dual")
    weights = card(page, "Weight distribution")
    expect(weights.locator(".count")).to_have_text(["1", "759", "2,576", "759", "1"])
    heights = [float(bar.get_attribute("height")) for bar in weights.locator(".bar").all()]
    assert heights[1] / heights[2] == pytest.approx(759 / 2576)

    points = card(page, "Growth with length").locator(".point")
    expect(points).to_have_count(25)
    ys = points.evaluate_all("points => points.map(point => point.cy.baseVal.value)")
    assert [n for n in range(1, 25) if ys[n] < ys[n - 1] - 1] == code["levels"]

    opaque = """canvas => Array.from({length: 12}, (_, i) => Array.from({length: 24}, (_, j) => {
        const cell = canvas.width / 24;
        const dot = canvas.getContext("2d").getImageData((j + .2) * cell, (i + .2) * cell, 1, 1);
        return Number(dot.data[3] === 255);
    }))"""
    assert page.locator("canvas").evaluate(opaque) == code["generator_matrix"]
    button(card(page, "Generator matrix"), "Text").click()
    page.reload()  # the address keeps the choice
    assert shown_matrix(page) == code["generator_matrix"]


def test_the_weights_are_drawn_while_a_slower_part_is_still_sought(page, service):
    code = service.build(hamming(36, 16))
    parts = ["weight_distribution", "covering_radius"]
    job = service.submit({"code": code["hash"], "parts": parts}, "/v1/analyses")

    def half_done():
        latest = service.job(job)
        return (latest["analysis"] or {}).get("pending") == parts[1:] and latest

    try:
        held = until(half_done, "the first part")
    finally:
        service.delete(f"/v1/jobs/{job['id']}")
    page.route("**/v1/jobs/*", lambda route: route.fulfill(json=held))  # or the job might end first
    page.goto(f"/#/jobs/{job['id']}")
    expect(page.locator(".bar").first).to_be_attached()
    expect(fact(page, "Status")).to_have_text("running")


def test_downloads_are_the_services_files(page, service):
    code = open_code(page, service, OCTACODE)
    file = downloaded(page, "JSON")
    assert json.loads(file.path().read_text()) == code["generator_matrix"]
    field(page, "Matrix to download").select_option("parity-check")
    file = downloaded(page, "NumPy")
    wanted = service.get(f"/v1/codes/{code['hash']}/parity-check?format=npy").content
    assert file.path().read_bytes() == wanted
    assert file.suggested_filename.endswith(".npy")


def test_a_long_code_is_seen_through_a_window(page, service):
    spec = hamming(16_000, 2)
    assert open_code(page, service, spec, "?matrix=text")["generator_matrix"] is None
    code = lexengine.build(spec)
    field(page, "From row").fill("15000")
    field(page, "From column").fill("950")
    expect(page.get_by_text("rows 15,000 to 15,031 and columns 950 to 1,013")).to_be_visible()
    window = code.rows.dense(14_999, 15_031)[:, 949:1013]
    assert window.any()
    assert shown_matrix(page) == window.tolist()
    expect(fact(page, "Size")).to_have_text("215999 ≈ 1.510 × 104816")  # with raised powers
    page.get_by_text("The size in full: 4,817 digits").click()
    expect(field(page, "the size")).to_have_text(to_digits(code.size))
    assert downloaded(page, "Matrix Market").path().read_text().startswith("%%MatrixMarket")


def test_a_classic_code_shows_its_words(page, service):
    code = open_code(page, service, hamming(6, 4, "F4", construction="classic"), "?matrix=text")
    expect(fact(page, "Structure")).to_have_text("linear")
    assert shown_matrix(page) == code["codewords"]
    assert downloaded(page, "The words as DNA, in FASTA").path().read_text().count(">") == 64


def test_codes_with_nothing_to_draw(page, service):
    open_code(page, service, hamming(3, 4))
    expect(page.get_by_text("this is the zero code")).to_be_visible()
    expect(card(page, "Weight distribution").locator(".count")).to_have_text(["1"])
    words = {"weight": "hamming", "min": 4}
    open_code(page, service, hamming(3, 2, construction="classic", words=words))
    expect(page.get_by_text("No word was kept")).to_be_visible()


def test_a_job_is_watched_and_cancelled(page, service):
    page.goto(editor_link(ENDLESS))
    button(page, "Build").click()
    page.wait_for_url("**/#/jobs/*")
    job = {"id": page.url.rpartition("/")[2]}
    try:
        expect(fact(page, "Level")).to_have_text(re.compile(r"[1-9]\d of 64"))
        button(page, "Cancel").click()
        expect(fact(page, "Status")).to_have_text("cancelled")
        expect(button(page, "Submit again")).to_be_visible()
        assert service.job(job)["status"] == "cancelled"
        until(lambda: service.job(job).get("partial"), "the worker to report its code")
        page.reload()
        assert "partial" in downloaded(page, "CSV").suggested_filename
    finally:
        service.delete(f"/v1/jobs/{job['id']}")
    page.goto("/#/jobs?status=cancelled")
    expect(page.locator(f"a[href$='{job['id']}']")).to_be_visible()


def test_a_failed_job_says_why(page):
    page.goto(editor_link(hamming(5, 3, start=["11000"])))
    button(page, "Build").click()
    expect(page.get_by_text("Witness:")).to_have_text("Witness: 11000")
    expect(page.get_by_role("alert")).to_be_visible()


def test_a_batch_fills_the_table_of_codes(page):
    page.goto("/#/batches/new")
    spec = hamming(4, 2, "F11")
    field(page, "The request as JSON").fill(json.dumps({"spec": spec, "name": "<i>mine</i>"}))
    field(page, "Minimum weights").select_option(label="A list")
    field(page, "These weights").fill("2, 3")
    field(page, "Lengths").select_option(label="A range")
    field(page, "Shortest").fill("3")
    field(page, "Longest").fill("many")
    button(page, "Start batch").click()
    expect(field(page, "Longest")).to_have_attribute("aria-invalid", "true")
    field(page, "Longest").fill("5")
    button(page, "Start batch").click()
    expect(fact(page, "Status")).to_have_text("succeeded")
    expect(page.get_by_role("heading", level=1)).to_have_text("<i>mine</i>")
    expect(fact(card(page, "The best code"), "Size")).to_have_text("14,641")
    members = csv.DictReader(downloaded(page, "Download all as CSV").path().open())
    spread = Counter(int(member["size"]) for member in members)
    assert spread == {11: 1, 11**2: 2, 11**3: 2, 11**4: 1}
    expect(card(page, "Spread of sizes").locator(".count")).to_have_text(["1", "2", "2", "1"])

    page.goto("/#/codes")
    field(page, "Ring and weight").select_option(label="F11, Hamming weight")
    button(page, "Show").click()
    expect(page.get_by_role("heading", level=2)).to_have_text("Hamming weight over 𝔽11")
    assert rows(page.locator("table")) == [["3", "2", "1"], ["4", "3", "2"], ["5", "4", "3"]]
    page.get_by_role("link", name="Length 5, distance 3: 1,331 words").click()
    expect(fact(page, "Rank")).to_have_text("3, free")
    page.go_back()
    field(page, "As").select_option(label="A list, largest first")
    field(page, "To length").fill("3")
    button(page, "Show").click()
    assert [row[1] for row in rows(field(page, "Codes"))] == ["121", "11"]


def test_a_batch_lists_its_failures_and_pages_its_members(page, service):
    specs = [hamming(n, 2) for n in range(2, 15)] + [hamming(3, 2, "<b>")]
    batch = service.submit({"specs": specs}, "/v1/batches")
    page.goto(f"/#/batches/{batch['id']}?members=index")
    expect(fact(page, "Status")).to_have_text("succeeded")
    button(page, "Show more").click()
    expect(card(page, "Members").locator("tbody tr")).to_have_count(14)
    button(page, "Failed").click()
    expect(card(page, "Members").locator("tbody tr")).to_have_text([re.compile("#13.*<b>")])


def test_other_bases_are_predicted_as_a_whole_batch(page, service):
    open_code(page, service, GOLAY)
    page.get_by_role("link", name="Try other bases").click()
    expect(page.get_by_role("status")).to_contain_text("Predicted for 100 members")
    field(page, "Length").fill("0")
    expect(field(page, "Length")).to_have_attribute("aria-invalid", "true")


def test_a_batch_shows_its_running_member_and_is_cancelled(page, service):
    batch = service.submit({"specs": [ENDLESS]}, "/v1/batches")
    try:
        page.goto(f"/#/batches/{batch['id']}")
        expect(field(page, "Running members")).to_contain_text(re.compile(r"\d of 64"))
        button(page, "Cancel").click()
        expect(fact(page, "Status")).to_have_text("cancelled")
    finally:
        service.delete(f"/v1/batches/{batch['id']}")


def test_every_view_fits_a_phone_and_names_its_controls(chromium, service):
    code = service.build(hamming(120, 3, "Z4"))
    batch = service.submit({"spec": OCTACODE, "vary": {"/order": "respectful"}}, "/v1/batches")
    hunt = service.submit({"ring": "F2", "length": 7, "distance": 3}, "/v1/hunts?wait=60")
    nested = {"not": {"any": [{"all": [OCTACODE["property"], {"in_span": ["11111111"]}]}]}}
    views = [
        editor_link(OCTACODE | {"property": nested, "zero_satisfies": True}).removeprefix("/#/"),
        *("examples", "rings", "rings/M3(F2)", "jobs", "codes", "codes?sort=-size", "batches"),
        *("batches/new", f"batches/{batch['id']}", f"codes/{code['hash']}"),
        *("", "hunts", "hunts/new", f"hunts/{hunt['id']}", "barcodes", "analyse"),
    ]
    unnamed = """controls => controls
        .filter(control => !control.ariaLabel && !control.labels.length && !control.innerText)
        .map(control => control.outerHTML)"""
    with watched_page(chromium, service.url, color_scheme="dark", **PHONE) as page:
        for view in views:
            page.goto("about:blank")
            page.goto(f"/#/{view}")
            expect(page.locator("main h1")).not_to_contain_text("view")
            expect(page.locator("[aria-busy]")).to_have_count(0)
            assert page.locator("html").evaluate("page => page.scrollWidth") == 360, view
            if view in ("jobs", "hunts", "batches"):
                cut_off = "list => list.scrollWidth > list.clientWidth"
                assert not page.locator(".scroller").evaluate(cut_off), view
            assert not page.locator("input, textarea, select, button").evaluate_all(unnamed), view


def test_keys(chromium, start_service):
    writer, reader = "writer-0123456789abcdef", "reader-0123456789abcdef"
    service = start_service(api_keys=writer, read_only_keys=reader)

    def give(key, reason):
        expect(page.get_by_role("dialog")).to_contain_text(reason)
        field(page.get_by_role("dialog"), "Key").fill(key)
        page.keyboard.press("Enter")

    with watched_page(chromium, service.url) as page:
        page.goto("/#/build")
        give("wrong", "needs a key")
        give(reader, "does not accept this key")
        expect(page.get_by_role("status")).to_contain_text("Predicted")
        button(page, "Build").click()
        give(writer, "may not do that")
        expect(fact(page, "Size")).to_contain_text("256")
        page.reload()
        assert len(downloaded(page, "CSV").path().read_text().splitlines()) == 4
        expect(field(page, "the curl command")).to_contain_text("Bearer $LEXICODE_API_KEY")
        assert writer not in page.content() + page.url

        button(page, "Key").click()
        button(page, "Forget key").click()
        expect(page.get_by_role("dialog")).to_contain_text("needs a key")
        page.keyboard.press("Escape")
        expect(page.get_by_role("alert")).to_contain_text("A key is needed")
