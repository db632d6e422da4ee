"""The workbench in headless Chromium, which can reach nothing but loopback."""

import csv
import json
import re
import struct
import zlib
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.web.workbench.examples import examples

pytestmark = pytest.mark.slow

HOMES = "SELECT ?who ?city ?place ?time { ?who ex:live_in ?city ?place ?time } WITH <0>"
MARKUP = "<img src=x onerror=document.title='run'></td><script>document.title='run'</script>"

expect.set_options(timeout=60_000)


@pytest.fixture
def visit(chromium):
    """Opens the workbench. No page may throw, break its policy or call another server."""
    context = chromium.new_context(viewport={"width": 1200, "height": 750})
    context.set_default_timeout(60_000)
    faults = []

    def open_page(url, **state):
        page = context.new_page()
        own = url.partition("#")[0]
        page.on("pageerror", faults.append)
        page.on("console", lambda it: "Policy" in it.text and faults.append(it.text))
        page.on("request", lambda it: own in it.url or "/tiles/" in it.url or faults.append(it.url))
        page.goto(url + (f"#{urlencode(state)}" if state else ""))
        return page

    open_page.context = context
    yield open_page
    context.close()
    assert faults == []


def settled(page):
    page.wait_for_selector("#results[aria-busy=false]")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page


def run(page, text):
    settled(page).fill("#query", text)
    page.keyboard.press("Control+Enter")
    settled(page)


def show(page, tab):
    page.get_by_role("tab", name=tab).click()
    settled(page)


def picture(page, view="map"):
    canvas = settled(page).locator(f"#{view} canvas:not([aria-busy=true])")
    return canvas.evaluate("it => it.toDataURL()")


def column(page, number):
    return settled(page).locator(f"tbody td:nth-child({number})").all_text_contents()


def test_both_sliders_change_every_view(people, visit):
    page = visit(people.url)
    run(page, HOMES)
    assert column(page, 1) == ["1", "0.85", "0.8", "0.8"]
    assert page.locator(".meter span").nth(1).get_attribute("style").startswith("width: 85%")
    expect(page.locator("#algebra")).to_contain_text("?who ex:live_in ?city")
    expect(page.locator("#cypher")).to_contain_text("ex__live_in")

    def views():
        seen = []
        for tab in ("Map", "Timeline"):
            show(page, tab)
            seen.append(picture(page, tab.lower()))
        show(page, "Graph")
        lit = page.locator(".vertex:not(.faded) text").all_text_contents()
        show(page, "Table")
        return seen, sorted(lit), sorted(column(page, 2))

    everything, _, _ = views()
    page.locator("#degree").fill("0.85")
    strong, lit, rows = views()
    assert (lit, rows) == (["City2", "City4", "Person2", "Person4"], ["ex:Person2", "ex:Person4"])

    # Day 0 is 17 March 2018. Person2 moves in on 15 August, which is day 151.
    page.locator("#until").fill("150")
    expect(page.locator("#time-slider output")).to_have_text("2018-03-17 to 2018-08-14")
    early, lit, rows = views()
    assert (lit, rows) == (["City2", "Person4"], ["ex:Person4"])
    assert len({*everything, *strong, *early}) == 6
    page.locator("#until").press("ArrowRight")
    expect(page.locator("#status")).to_have_text("2 of 4 rows")


def test_a_period_is_marked_by_dragging_and_then_played(people, visit):
    def period():
        return [int(settled(page).input_value(end)) for end in ("#from", "#until")]

    page = settled(visit(people.url, query=HOMES))
    box = page.locator("#time-slider canvas").bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.1, box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.3, box["y"] + 5)
    page.mouse.up()
    # The homes span 610 days.
    first, last = period()
    assert (first, last) == pytest.approx((61, 183), abs=2)
    page.click("#play")
    expect(page.locator("#from")).not_to_have_value(str(first))
    page.click("#play")
    start, end = period()
    assert start > first and end - start == last - first
    page.click("#all-times")
    assert period() == [0, 610]


def test_a_link_reproduces_the_view(people, visit):
    visit.context.grant_permissions(["clipboard-read"])
    page = settled(visit(people.url, query=HOMES))
    show(page, "Map")
    page.locator("#degree").fill("0.85")
    page.locator("#from").fill("530")
    page.select_option("#colour", "?who")
    for key in ("-", "ArrowLeft"):
        page.locator("#map canvas").press(key)
    before = picture(page)
    page.click("#share")
    again = settled(visit(page.evaluate("navigator.clipboard.readText()")))
    assert again.input_value("#query") == HOMES
    expect(again.locator("#status")).to_have_text("1 of 4 rows")
    assert picture(again) == before


def test_markup_stays_text(site, visit):
    statement = f'ex:a ex:says {json.dumps(MARKUP)} "POINT(1 2)" "2020"'
    site.db.update(f"INSERT DATA {{ {statement} }}")
    query = f"SELECT ?o ?s ?l ?t {{ ?s ?p ?o ?l ?t FILTER (?o = {json.dumps(MARKUP)}) }}"
    page = visit(site.url, query=query)
    assert column(page, 1) == [MARKUP]
    show(page, "Map")
    page.select_option("#colour", "?o")
    page.hover("#map canvas")
    for place in ("#tooltip", "#legend", "#cypher"):
        expect(page.locator(place)).to_contain_text("<img src=x")
    show(page, "Graph")
    assert MARKUP in page.locator("#graph title").all_text_contents()
    run(page, f"SELECT {MARKUP}")
    assert page.locator("main img, main script").count() == 0
    assert page.title() == "fst-neo4j workbench"


def test_every_view_takes_unusual_values(site, visit):
    places = (
        "POINT EMPTY",
        "not a place",
        "POINT Z(179 90 5)",
        "MULTIPOINT((-179 -90), (0 0))",
        "GEOMETRYCOLLECTION(LINESTRING(0 0, 9 9), POLYGON((0 0, 4 0, 4 4, 0 0)))",
        "<urn:fst:planar> POINT(5000 5000)",
    )
    times = ("../-0500", "2010/..", "400000", "8t/9t", "2020-01-01T00:00:00.5Z", "never")
    numbers = ('"NaN"^^xsd:double', "9" * 400, f'"{"9" * 400} kg"^^cdt:ucum', "UNDEF", "ex:a", "-1")
    rows = " ".join(
        f'(ex:a {number} "{place}"^^geo:wktLiteral "{time}"^^fst:interval)'
        for number, place, time in zip(numbers, places, times, strict=True)
    )
    page = visit(site.url, query=f"SELECT ?s ?n ?l ?t {{ VALUES (?s ?n ?l ?t) {{ {rows} }} }}")
    assert sorted(column(page, 4)) == sorted(times)
    for tab in ("Map", "Timeline", "Graph"):
        show(page, tab)
        expect(page.locator("#message")).to_be_hidden()
    run(page, 'CONSTRUCT { ex:a 0.5/ex:p ex:a "POINT(1 2)" "8t/12t" } {}')
    expect(page.locator("#graph .edge")).to_have_text("p 0.5")
    expect(page.locator("#time-slider output")).to_have_text("8t to 12t")


def test_an_error_is_marked_where_it_is(site, visit):
    page = visit(site.url)
    run(page, 'SELECT * {\n  ?s ex:p "😀😀😀" FILTER (1 < 2 3456)\n}')
    expect(page.locator("#error")).to_contain_text("line 2, column")
    assert page.locator(".wrong").text_content() == "3456"
    run(page, "ASK {}")
    expect(page.locator("#error")).to_be_hidden()
    expect(page.locator("#message")).to_have_text("Yes")


def test_a_query_is_completed_and_run_from_the_keyboard(people, visit):
    page = settled(visit(people.url, query="ASK {}"))
    page.keyboard.press("Control+a")
    words = {"sel": "SELECT", " ?spouse { ex:Person3 marr": "ex:married_to", " ?sp": "?spouse"}
    for typed, offered in (words | {" . ex:Person4 ?p ex:Ci": "ex:City1"}).items():
        page.keyboard.type(typed)
        expect(page.locator("#completions:visible [aria-selected=true] span")).to_have_text(offered)
        if offered == "ex:City1":
            page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
    page.keyboard.type(" }")
    text = "SELECT ?spouse { ex:Person3 ex:married_to ?spouse . ex:Person4 ?p ex:City2 }"
    assert page.input_value("#query") == text
    assert page.locator("#editor .keyword").all_text_contents() == ["SELECT"]
    page.keyboard.press("Control+Enter")
    assert column(page, 1) == ["ex:Person4"]

    for _ in range(4):
        page.keyboard.press("Tab")
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("tabpanel", name="Graph")).to_be_visible()


def test_an_update_needs_a_click_and_the_token(site, visit):
    page = settled(visit(site.url, query="INSERT DATA { ex:a ex:p '=1+1' }"))
    expect(page.locator("#message")).to_contain_text("This is an update")
    page.click("#run")
    page.fill("#token", site.token)
    assert site.db.graphs() == []
    page.keyboard.press("Enter")
    expect(page.locator("#message")).to_have_text("The update is done.")

    run(page, "SELECT ?o { ?s ?p ?o }")
    with page.expect_download() as download:
        page.click("#save")
    assert list(csv.reader(download.value.path().read_text().splitlines())) == [["o"], ["'=1+1"]]


def test_every_example_has_answers(people, pytestconfig):
    people.db.graph("odd name").load(pytestconfig.rootpath / "examples" / "flight.csv")
    people.db.graph("limit").add("storm", "wind speed (kn)", 90, place="20, -60", time="2005")
    point = {"type": "Point", "coordinates": [2, 48]}
    town = {"type": "Feature", "id": "Paris", "geometry": point, "properties": {"kind": "town"}}
    people.db.graph("towns").load(json.dumps(town).encode(), format="geojson")
    offered = people.reader.post("workbench/overview").json()["examples"]
    assert len({it["title"].partition(":")[0] for it in offered}) == 7
    for example in [*offered, *examples(Catalog(), None)]:
        assert people.values(example["text"]), example


def test_20000_storm_fixes_over_a_coastline(site, visit, public_data):
    storms = public_data / "storms" / "storms.csv"
    site.db.graph("land").load(
        public_data / "natural-earth" / "ne_110m_admin_0_countries.json", subject="{ADM0_A3}"
    )
    extent = {"lat": "{lat}", "lon": "{long}", "time": "{year}-{month}-{day}T{hour}:00"}
    site.db.load(storms, subject="{name}_{year}", predicate="wind", object="{wind}", **extent)
    with storms.open() as file:
        names = ("name", "year", "month", "day", "hour", "lat", "long", "wind")
        winds = [int(it[-1]) for it in {tuple(map(row.get, names)) for row in csv.DictReader(file)}]
    query = "DEFINEASC high AS (0, 200) SELECT * { ?s ex:wind ?w ?l ?t FILTER (?w IS high) }"
    page = visit(site.url, query=query, view="map", x=-60, y=-25, scale=5)
    expect(page.locator("#status")).to_have_text(f"{len(winds):,} rows")
    assert len(winds) > 20_000

    # The middle of Brazil, 52°W 8°S, is 40 pixels east and about 165 south of the centre.
    land = """it => it.getContext("2d")
        .getImageData(it.width / 2 + 40, it.height / 2 + 165, 1, 1).data.join()"""
    before = picture(page)
    assert page.locator("#map canvas").evaluate(land) == "228,226,216,255"
    page.locator("#degree").fill("0.5")
    strong = sum(wind >= 100 for wind in winds)
    expect(page.locator("#status")).to_have_text(f"{strong:,} of {len(winds):,} rows")
    assert picture(page) != before


def test_tiles_are_drawn_and_a_read_token_is_asked_for(serving, visit):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0)
    chunks = (header, b"IDAT" + zlib.compress(b"\0\0\xff\0"), b"IEND")
    green = b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))
    # The test answers for this address itself, so nothing is sent to it.
    tiles = "http://127.0.0.1:18999/tiles/"
    visit.context.route(tiles + "**", lambda it: it.fulfill(body=green))
    with serving("--tiles", tiles + "{z}/{x}/{y}.png", FST_NEO4J_READ_TOKEN="read") as site:
        query = 'SELECT ("POINT(2.35 48.86)"^^geo:wktLiteral AS ?paris) {}'
        page = visit(site.url, query=query, view="map")
        page.fill("#token", "read")
        with page.expect_response(tiles + "6/32/22.png"):
            page.keyboard.press("Enter")
        # Foreign images make a canvas unreadable to scripts, so this reads one pixel of the screen.
        pixel = {"x": 745, "y": 335, "width": 1, "height": 1}
        page.wait_for_selector("#map canvas[aria-busy=false]")
        png = settled(page).screenshot(clip=pixel)
        parts = re.finditer(b"(....)IDAT", png, re.S)
        packed = b"".join(png[it.end() :][: int.from_bytes(it[1])] for it in parts)
        assert zlib.decompress(packed)[1:4] == b"\0\xff\0"
