"""The page's editor, rings and examples, in Chromium."""

import json
import subprocess

import pytest
from playwright.sync_api import expect

from lexengine.spec import parse_spec
from tests.support.browser import button, card, editor_link, fact, field, rows
from tests.support.processes import environment
from tests.support.specs import OCTACODE, hamming

PROPERTY = "A vector x has the property P when"
MARKUP = "<img src=x onerror=alert(1)>'\"$(echo no)`echo no`\\ é"


def json_view(page):
    return field(page, "The request as JSON")


def typed_spec(page):
    return json.loads(json_view(page).input_value())


def choose(page, label, option):
    field(page, label).select_option(label=option)


def expect_valid(page):
    expect(page.locator(".cost:not([aria-busy])")).to_contain_text("Predicted")
    expect(page.locator("[aria-invalid], .alert")).to_have_count(0)


def test_a_code_is_built_by_keyboard_alone(page):
    page.goto("/#/build")
    field(page, "Ring").focus()
    for text in ("gf(3)", "11"):
        page.keyboard.press("Control+a")
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("Ham")
    expect(field(page, "Weight")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.type("4")
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/#/codes/{parse_spec(hamming(11, 4, 'F3')).hash}")
    expect(fact(page, "Length")).to_have_text("11")
    expect(page.get_by_role("heading", level=1)).to_be_focused()


def test_the_form_writes_every_field_of_a_linear_spec(page):
    page.goto(editor_link(hamming(3, 2, "Z4")))
    choose(page, PROPERTY, "All of these hold")
    choose(page, "Weight", "A value for each element")
    field(page, "Weights of the elements 0, 1, 2, …").fill("0, 1, 5 / 4, 1")
    field(page, "At most").fill("3.5")
    field(page, "Multiple of").fill("1/4")
    field(page, "One of").fill("2 3")
    button(page, "Add a condition").click()
    choose(page, "Condition 2", "This does not hold")
    choose(page, "Negated condition", "It lies in a span")
    field(page, "Rows of the span").fill("111\n\n0, 0, 2\n")
    for number, form in ((3, "It is isotropic: x·x = 0"), (4, "Its entries sum into an ideal")):
        button(page, "Add a condition").click()
        choose(page, f"Condition {number}", form)
    field(page, "Generator g of the left ideal Rg").fill("2")
    button(page, "Remove condition 3").click()
    choose(page, PROPERTY, "Any of these holds")
    field(page, "Order").fill("0<2<1<3")
    choose(page, "Basis", "Given as rows")
    expect(field(page, "Rows b₁ … bₙ")).to_have_value("0, 0, 1\n0, 1, 0\n1, 0, 0")
    field(page, "Rows b₁ … bₙ").fill("[[1,1,1],[0,1,0],[0,0,1]]")
    page.get_by_text("Construction, search, start code").click()
    choose(page, "P[0]", "True: maximal")
    choose(page, "Search", "Exhaustive")
    field(page, "Self-orthogonal").check()
    field(page, "Start from a code").fill("220")
    field(page, "Time limit in seconds").fill("2.5")
    field(page, "Memory limit in MiB").fill("64")
    weight = {"weight": [0, 1, "5/4", 1], "min": 2, "max": "3.5", "multiple_of": "1/4"}
    members = [weight | {"in": [2, 3]}, {"not": {"in_span": ["111", "0, 0, 2"]}}]
    wanted = {
        "ring": "Z4",
        "length": 3,
        "property": {"any": [*members, {"sum_in_ideal": 2}]},
        "order": "0<2<1<3",
        "basis": [[1, 1, 1], [0, 1, 0], [0, 0, 1]],
        "zero_satisfies": True,
        "search": "exhaustive",
        "self_orthogonal": True,
        "start": ["220"],
        "limits": {"seconds": 2.5, "memory_bytes": 64 << 20},
    }
    assert typed_spec(page) == wanted
    expect_valid(page)

    page.reload()  # the address holds it all
    expect(field(page, "Start from a code")).to_have_value("220")
    expect(field(page, "Memory limit in MiB")).to_have_value("64")
    assert typed_spec(page) == wanted


def test_the_classic_construction_drops_what_has_no_meaning_there(page):
    page.goto(editor_link(hamming(9, 4, zero_satisfies=True, search="first")))
    field(page, "Construction").select_option(index=1)
    field(page, "Keep only words with a property of their own").check()
    words = {"weight": "hamming", "in": [4]}
    assert typed_spec(page) == hamming(9, 4, construction="classic", words=words)
    expect_valid(page)


@pytest.mark.parametrize(
    ("change", "label", "message"),
    [
        ({"ring": "GF(6)"}, "Ring", "6"),
        ({"length": 0}, "Length", "from 1 to 65,536"),
        ({"ring": "F4"}, "Weight", "has no lee weight"),
        ({"order": "0<2<1<3"}, "Order", "not respectful"),
        ({"length": 2, "basis": ["10", "07"]}, "Rows b₁ … bₙ", "Row 2, entry 2: must be"),
        ({"property": {"not": {"weight": "lee", "min": "x"}}}, "At least", "must be a number"),
        ({"limits": {"seconds": 0}}, "Time limit in seconds", "above 0"),
    ],
)
def test_an_error_stands_beside_its_field(page, change, label, message):
    page.goto(editor_link(OCTACODE | change))
    expect(field(page, label)).to_have_attribute("aria-invalid", "true")
    notes = page.locator(f"#{field(page, label).get_attribute('aria-describedby')}")
    assert message.lower() in notes.inner_text().lower()
    button(page, "Build").click()
    expect(field(page, label)).to_be_focused()


def test_json_fills_the_form_and_reaches_the_service_as_typed(page):
    page.goto("/#/build")
    json_view(page).fill('{"Ring": "Z8", "LENGTH": 5, "property": {"weight": "lee", "max": 9}}')
    expect(field(page, "Ring")).to_have_value("Z8")
    expect(field(page, "At most")).to_have_value("9")
    expect_valid(page)
    for text, message in [
        ('{"length": 5, "length": 6}', "twice"),
        ('{"ring": "Z8", "lenght": 5}', 'did you mean "length"'),
        ('{"ring": ', "JSON"),
        ("[]", "ust be an object"),
    ]:
        json_view(page).fill(text)
        expect(page.get_by_role("alert")).to_contain_text(message)


def test_a_spec_out_of_reach_says_so_before_and_after_it_is_sent(page):
    page.goto(editor_link(hamming(4000, 30, "F9")))
    expect(page.get_by_role("status")).to_contain_text("The longest length that would do is")
    button(page, "Build").click()
    expect(field(page, "Length")).to_have_attribute("aria-invalid", "true")


@pytest.mark.parametrize("padding", [0, 140_000], ids=["short", "longer than an argument"])
def test_labels_stay_text_in_the_page_and_in_the_shell(page, padding):
    ring = {"add": [[0, 1], [1, 0]], "mul": [[0, 0], [0, 1]], "labels": ["zero", MARKUP]}
    spec = hamming(5, 2, ring)
    page.goto("/#/build")
    json_view(page).fill(json.dumps(spec, ensure_ascii=False) + " " * padding)
    expect(field(page, "Elements")).to_contain_text(MARKUP)
    command = field(page, "the curl command").text_content()
    shell = subprocess.run(
        ["sh"], input=command.encode(), capture_output=True, env=environment() | {"no_proxy": "*"}
    )
    assert json.loads(shell.stdout)["hash"] == parse_spec(spec).hash
    expect(page.locator("main img")).to_have_count(0)
    button(page, "Build").click()
    expect(fact(page, "Rank")).to_have_text("4, free")


def test_a_ring_shows_its_lattice_and_its_weights(page):
    page.goto("/#/rings")
    field(page, "Name of a ring").fill("Z/12Z")
    page.keyboard.press("Enter")
    lattice = field(page, "Lattice of left ideals")
    expect(lattice.locator("line")).to_have_count(7)
    names = lattice.locator("button > .math").all_text_contents()
    assert names == ["R", "⟨2⟩", "⟨3⟩", "⟨4⟩", "⟨6⟩", "0"]
    heights = [node.bounding_box()["y"] for node in lattice.locator("button").all()]
    assert heights[0] < heights[1] == heights[2] < heights[3] == heights[4] < heights[5]
    lattice.locator("button").nth(3).press("Enter")
    expect(field(page, "Elements").locator("li")).to_have_text(["0", "4", "8"])
    assert ["6", "6", "1", "6", "36", "2", "0"] in rows(card(page, "Elements and weights"))


def test_large_and_unknown_rings(page):
    page.goto("/#/rings/" + " x ".join(["F2"] * 9))
    expect(page.get_by_text("too many left ideals")).to_be_visible()
    button(page, "Show all 512 elements").click()
    assert len(rows(card(page, "Elements and weights"))) == 512
    page.goto("/#/rings/<b>Q")
    expect(page.get_by_role("alert")).to_contain_text("<b>Q")


def test_an_example_opens_in_the_editor(page):
    page.goto("/#/examples")
    page.get_by_role("link", name="5.2(b) in full").click()
    expect(page.get_by_role("button", name="not principal")).to_be_visible()
    expect(field(page, "Search").locator(":checked")).to_have_text("Exhaustive")
    button(page, "Build").click()
    expect(fact(page, "Size")).to_have_text("22 = 4")  # 2 squared
    page.go_back()
    expect(field(page, "Ring")).to_have_value("given by tables")


@pytest.mark.parametrize("address", ["nowhere", "codes/abc", "jobs/%E0", "batches/..%2F.."])
def test_a_bad_link_is_explained(page, address):
    page.goto(f"/#/{address}")
    heading = "No such view" if address == "nowhere" else "This view cannot be shown"
    expect(page.get_by_role("heading", level=1)).to_have_text(heading)
