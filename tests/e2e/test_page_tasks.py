"""The page's front and its four tasks, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

import lexengine
from tests.support.browser import button, card, fact, field, rows
from tests.support.specs import hamming


def title(page):
    return page.get_by_role("heading", level=1)


def description(page, label):
    return page.locator(f"#{field(page, label).get_attribute('aria-describedby')}")


def link(page, name):
    return page.get_by_role("link", name=name, exact=True)


def test_the_front_leads_to_the_four_tasks_and_the_form_explains_its_terms(page):
    tasks = "Find the best code", "Design DNA barcodes", "Analyse your own code", "Build a lexicode"
    for task in tasks:
        page.goto("/")
        link(page, task).click()
        expect(title(page)).to_have_text(task)
    for label, words in ("Order", "least first"), ("Basis", "coefficients"), ("P[0]", "zero"):
        expect(description(page, label)).to_contain_text(words)


def test_the_page_says_so_for_as_long_as_the_service_is_compiling(page):
    page.route("**/v1/status", lambda route: route.fulfill(json={"compiling": True}), times=1)
    page.goto("/")
    expect(page.locator("#notice")).to_contain_text("compiling")
    expect(page.locator("#notice")).to_be_empty()


def test_a_poor_code_is_not_praised_and_a_better_one_is_found(page, service):
    poor = service.build({"construction": "span", "ring": "F5", "start": ["111100", "001234"]})
    page.goto(f"/#/codes/{poor['hash']}")
    expect(title(page)).to_have_text("The (6, 25, 4) code over 𝔽5")
    expect(fact(card(page, "Is it any good?"), "Upper bound")).to_have_text("125")
    expect(card(page, "Classical bounds").locator("table")).not_to_contain_text("Gilbert")
    assert "record" not in page.locator("body").inner_text().lower()
    expect(page.locator(".heading .button")).to_have_text(["Find a better one", "The ring"])

    page.locator(".heading .button").first.click()
    expect(field(page, "Distance")).to_have_value("4")
    expect(page.get_by_role("status")).to_contain_text("at most 125 words")
    button(page, "Start hunt").click()
    expect(card(page, "The best found")).to_contain_text("It is optimal")
    link(page, "See this code").click()
    expect(title(page)).to_have_text("The (6, 125, 4) code over 𝔽5")
    expect(card(page, "Facts")).to_contain_text("How it was found")
    expect(card(page, "Is it any good?")).to_contain_text("It is optimal")

    page.goto(f"/#/codes/{poor['hash']}")
    expect(card(page, "Is it any good?")).to_contain_text("This database has a larger code")


def test_a_hunt_shows_its_best_so_far_and_is_stopped(page, service):
    page.goto("/#/hunts/new")
    field(page, "What is sought").select_option(label="The least length")
    field(page, "Words, at least").fill("many")
    expect(field(page, "Words, at least")).to_have_attribute("aria-invalid", "true")
    field(page, "Words, at least").fill("4^10")
    field(page, "Seconds").fill("600")
    button(page, "Start hunt").click()
    page.wait_for_url(re.compile(r"/hunts/[0-9a-f-]{36}$"))
    hunt_id = page.url.rpartition("/")[2]
    try:
        expect(fact(card(page, "The best so far"), "Distance")).to_have_text(re.compile(r"1\d"))
        button(page, "Stop").click()
        expect(fact(page, "Status")).to_have_text("cancelled")
        expect(link(card(page, "The best found"), "See this code")).to_be_visible()
    finally:
        service.delete(f"/v1/hunts/{hunt_id}")
    page.goto("/#/hunts")
    expect(page.locator(f"a[href$='{hunt_id}']")).to_contain_text("The least length for 1,048,576")


def test_a_hunt_for_a_table_shows_the_table(page, service):
    request = {
        "ring": "F13",
        "length": {"from": 2, "to": 3},
        "seconds": 600,
    }  # it ends once it is full
    page.goto(f"/#/hunts/{service.submit(request, '/v1/hunts?wait=60')['id']}")
    expect(fact(page, "Status")).to_have_text("succeeded")
    assert rows(page.locator("table")) == [["2", "2", "1", ""], ["3", "3", "2", "1"]]


def test_a_pasted_matrix_is_shown_as_read_and_analysed(page):
    page.goto("/#/analyse")
    field(page, "Paste it here").fill("H = [1 0 1 0 1 0 1\n0 1 1 0 0 1 1\n0 0 0 1 1 1 <b>]")
    field(page, "Ring").fill("F2")
    expect(description(page, "Paste it here")).to_contain_text("Line 3")
    field(page, "Paste it here").fill("H = [1 0 1 0 1 0 1\n0 1 1 0 0 1 1\n0 0 0 1 1 1 1]")
    field(page, "It is").select_option(label="A parity-check matrix")
    read = "3 rows of length 7 over F2, as a parity-check matrix."
    expect(page.get_by_role("status")).to_have_text(read)
    expect(field(page, "the rows as read")).to_contain_text("0 0 0 1 1 1 1")
    button(page, "Analyse").click()
    expect(title(page)).to_have_text("The (7, 16, 3) code over 𝔽2")
    expect(card(page, "Weight distribution").locator(".count")).to_have_text(["1", "7", "7", "1"])


@pytest.mark.parametrize("name", ["npy", "txt"])
def test_an_uploaded_file_is_read(page, name):
    content = b"".join(lexengine.build(hamming(6, 3, "Z4")).export(name))
    page.goto("/#/analyse")
    file = {"name": f"mine.{name}", "mimeType": "text/plain", "buffer": content}
    field(page, "Or choose a file").set_input_files(file)
    expect(field(page, "Ring")).to_have_attribute("aria-invalid", "true")
    field(page, "Ring").fill("Z4")
    expect(page.get_by_role("status")).to_contain_text("rows of length 6 over Z4")


def test_a_list_of_words_is_shown_as_one(page, service):
    code = service.build(
        {"construction": "words", "ring": "F3", "codewords": ["120", "011", "202"]}
    )
    page.goto(f"/#/codes/{code['hash']}")
    expect(page.locator(".lead")).to_have_text("A list of 3 words")
    expect(card(page, "Codewords")).to_contain_text("3 words.")
    expect(fact(card(page, "Is it any good?"), "Upper bound")).to_have_text("3")
    link(page, "Find a better one").click()
    expect(page.get_by_role("status")).to_contain_text("at most 3 words")


def test_barcodes_are_designed_and_downloaded(page):
    page.goto("/#/barcodes")
    field(page, "GC share in percent").fill("most")
    button(page, "Design barcodes").click()
    expect(field(page, "GC share in percent")).to_have_attribute("aria-invalid", "true")
    field(page, "GC share in percent").fill("50")
    field(page, "How many").fill("24")
    field(page, "Kinds of error").select_option(index=1)
    button(page, "Design barcodes").click()
    expect(title(page)).to_have_text("24 barcodes of length 8")
    expect(fact(page, "Errors corrected")).to_have_text("1")
    shown = field(page, "the barcodes").text_content().split()
    assert [sum(map(word.count, "GC")) for word in shown] == [4] * 24
    with page.expect_download() as started:
        button(page, "Download as text").click()
    assert started.value.path().read_text().split() == shown


def test_a_larger_set_of_barcodes_is_a_hunt(page):
    page.goto("/#/barcodes")
    field(page, "Length").fill("6")
    field(page, "How many").fill("")
    field(page, "Seconds to find more").fill("1.5")
    button(page, "Design barcodes").click()
    link(card(page, "The best found"), "See this code").click()
    expect(title(page)).to_contain_text("barcodes of length 6")
