"""The site in headless Chromium, from a plain static server and under a sub-path."""

import io
import re
import shlex
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import nbformat
import pytest
import yaml
from playwright.sync_api import expect
from pypdf import PdfReader

from seir_book.chapter.comparisons import rmse
from seir_book.papers import STUDIES, guias_profiles, load_study
from seir_core import SEIIRD
from seir_core.uncertainty import wave_peaks

from support import ROOT, seir_book, text_of

CONTENTS = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
PAGES = [CONTENTS["root"], *(c["file"] for part in CONTENTS["parts"] for c in part["chapters"])]
CLIPPED = """kind => [...document.querySelectorAll(kind)]
    .filter(table => table.scrollWidth > table.clientWidth + 1)
    .map(table => table.innerText.slice(0, 80))"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site(built):
    handler = partial(QuietHandler, directory=built)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()


@pytest.fixture
def page(browser, site):
    """A phone's page. Any error, failed request or request beyond the site fails the test."""
    page, faults = browser.new_page(viewport={"width": 375, "height": 700}), []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith((site, "file:")), refuse)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("response", lambda response: response.status >= 400 and faults.append(response.url))
    yield page
    page.close()
    assert not faults


def check_formulas(page):
    expect(page.locator(".math:not(:has(mjx-container))")).to_have_count(0, timeout=30_000)
    expect(page.locator("mjx-merror, [data-mjx-error]")).to_have_count(0)


def results(page):
    pairs = page.eval_on_selector_all(
        "#explorer-results data", "all => all.map(d => [d.id, d.value])"
    )
    return {name.removeprefix("explorer-result-"): float(value) for name, value in pairs}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_loads_cleanly_and_fits_a_phone(page, site, name):
    page.goto(f"{site}{name}.html")
    check_formulas(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert (
        page.evaluate(CLIPPED, ".seir-cards, div.math, div.math > mjx-container, .output pre") == []
    )
    assert not page.locator("mjx-container[tabindex='0'], summary[aria-label]").count()
    panels = page.locator(".seir-panels svg")
    assert panels.count() >= 2 * page.locator("[data-panels]").count()
    assert not panels.count() or panels.first.bounding_box()["width"] > 300
    page.set_viewport_size({"width": 1400, "height": 900})
    assert page.evaluate(CLIPPED, ".seir-table, .pst-scrollable-table-container") == []
    assert not page.locator(".seir-panels:visible").count()


def test_the_front_page_leads_to_the_models_and_their_formulas_on_a_phone(page, site):
    page.goto(site)
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-sidebar-primary").get_by_role("link", name="The models").click()
    expect(page.locator("mjx-container").nth(20)).to_be_attached(timeout=30_000)


def test_the_search_finds_a_section(page, site):
    page.goto(f"{site}search.html?q=hindsight")
    expect(page.locator("#search-results a", has_text="Hindsight").first).to_be_visible()


@pytest.mark.parametrize("number", ["41,000", "41000", "310", "1.88"])
def test_the_search_finds_a_computed_number(page, site, number):
    page.goto(f"{site}search.html?q={number}")
    chapter = "May 2020" if number == "1.88" else "What deaths can and cannot tell"
    expect(page.locator("#search-results a", has_text=chapter).first).to_be_visible()


def test_paper_gets_the_folds_in_dark_ink_and_the_screen_gets_its_own_back(page, site):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{site}notebooks/lombardy.html")
    folded = page.locator(".tag_solution .output, .seir-fold table, .tag_parameters pre")
    ink = "getComputedStyle(document.querySelector('article p')).color.match(/\\d+/)[0]"
    assert folded.count() > 5 and not any(each.is_visible() for each in folded.all())
    page.emulate_media(media="print")
    for each in folded.all():
        expect(each).to_be_visible()
    assert int(page.evaluate(ink)) < 60
    page.emulate_media(media="screen")
    expect(folded.first).to_be_hidden()
    assert int(page.evaluate(ink)) > 180


def test_paper_cuts_no_command_and_keeps_each_caption_with_its_figure(page, site):
    page.goto(f"{site}book/fork.html")
    printed = "".join(printed_pages(page)[0]).replace(" ", "")
    for command in page.locator(".highlight-sh pre").all_inner_texts():
        assert "".join(command.split()) in printed
    page.goto(f"{site}notebooks/sensitivity.html")
    texts, pictures = printed_pages(page)
    assert [len(re.findall(r"Figure 4\.\d", text)) for text in texts] == pictures


def printed_pages(page):
    """The text of each page on paper, and how many figures each has."""
    check_formulas(page)
    pages = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    texts = [" ".join(each.extract_text().split()) for each in pages]
    return texts, [sum(i.image.width > 600 for i in each.images) for each in pages]


def test_a_link_to_a_folded_table_opens_it(page, site):
    page.goto(f"{site}notebooks/rmba_september.html#table-savioli-table-1")
    expect(page.locator("#table-savioli-table-1 + .seir-caption")).to_be_in_viewport()


def test_a_phone_shows_all_nine_sliders_below_a_chart(page, site):
    page.goto(f"{site}book/explorer.html")
    page.locator("#explorer-sliders input").last.evaluate("last => last.scrollIntoView(false)")
    for each in [
        *page.locator("#explorer-sliders input").all(),
        page.locator("#explorer-charts svg").last,
    ]:
        expect(each).to_be_in_viewport(ratio=0.9)


def test_back_undoes_a_change_of_case_and_a_reset(page, site):
    page.goto(f"{site}book/explorer.html?preset=rmba_may-1")
    printed = results(page)
    page.get_by_label("β₃, per day").press("ArrowRight")
    moved = results(page)
    page.get_by_role("button", name="Reset").click()
    page.select_option("#explorer-preset", "second_wave-1-1")
    wave = results(page)
    for go, expected in [
        (page.go_back, printed),
        (page.go_back, moved),
        (page.go_forward, printed),
        (page.go_forward, wave),
    ]:
        go()
        expect(page.locator("#explorer-result-toll")).to_have_attribute(
            "value", re.compile(f"^{int(expected['toll'])}")
        )
        assert results(page) == expected


def test_the_dark_theme_keeps_tables_readable(page, site):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{site}notebooks/lombardy.html")
    ink, paper = page.locator(".seir-table td").first.evaluate(
        """cell => {
            let box = cell;
            while (getComputedStyle(box).backgroundColor.endsWith(", 0)")) box = box.parentElement;
            return [getComputedStyle(cell).color, getComputedStyle(box).backgroundColor];
        }"""
    )
    assert int(re.findall(r"\d+", ink)[1]) > 180 and int(re.findall(r"\d+", paper)[1]) < 70


def test_the_explorer_matches_python_for_every_preset(page, site):
    expected = {}
    for study in map(load_study, STUDIES):
        for number, case in study.cases.items():
            run = case.model.simulate(1096)
            expected[f"{study.name}-{number}"] = {
                **{f"r0_{n}": r0 for n, r0 in enumerate(case.model.r0, 1)},
                "ifr": case.model.ifr,
                "peak_day": run["I"].idxmax(),
                "peak": run["I"].max(),
                "toll": run["D"].iloc[-1],
                "error": rmse(case.model, study.deaths(case.data_factor), study.first_date),
            }
    for scenario in (1, 2, 3):
        for number, profile in enumerate(guias_profiles(scenario).values(), 1):
            model = SEIIRD(reproduction=profile)
            first, second = wave_peaks(model.daily_cases(366).to_numpy())
            expected[f"second_wave-{scenario}-{number}"] = {
                "r0": profile(0),
                "first": first,
                "second": second,
                "toll": model.simulate(366)["D"].iloc[-1],
            }
    page.goto(f"{site}book/explorer.html")
    assert page.locator("#explorer-preset option").count() == len(expected) == 27
    for preset, values in expected.items():
        page.select_option("#explorer-preset", preset)
        assert results(page) == pytest.approx(values, rel=1e-3), preset


def test_sliders_work_by_keyboard_and_the_address_keeps_them(page, site):
    page.goto(f"{site}book/explorer.html?preset=rmba_may-1")
    before = results(page)
    page.get_by_label("β₃, per day").press("ArrowRight")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowLeft")
    expect(page).to_have_url(re.compile(r"beta_3=0\.24&change_1=30"))
    after = results(page)
    model = load_study("rmba_may").cases[1].model.replace(change_days=[30, 50]).from_day(50, 0.24)
    assert before["toll"] < after["toll"] == pytest.approx(model.sweep(1096)[0, -1], rel=1e-3)
    page.reload()
    assert results(page) == after


def test_the_explorer_can_show_the_classes_and_calls_a_stand_in_so(page, site):
    page.goto(f"{site}book/explorer.html?preset=rmba_may-1")
    expect(page.locator("#explorer-key")).to_contain_text("stand-in")
    page.get_by_label("Show S, E, I and R").check()
    expect(page).to_have_url(re.compile("classes=1"))
    page.reload()
    for name in ("susceptible", "exposed", "infectious", "recovered"):
        expect(page.locator(f"#explorer-charts path.{name}")).to_have_count(1)


def test_a_bad_address_is_reported_as_text(page, site):
    page.goto(f"{site}book/explorer.html?preset=lombardy-1&beta_1=<img src=x>")
    expect(page.locator("#explorer-notice")).to_contain_text("beta_1=<img src=x>")
    assert results(page)["r0_1"] == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(("preset", "key"), [("rmba_may-2", "End"), ("second_wave-1-1", "Home")])
def test_the_command_shown_runs_at_the_sliders_ends(page, site, tmp_path, preset, key):
    page.goto(f"{site}book/explorer.html?preset={preset}")
    for slider in page.locator("#explorer-sliders input").all():
        slider.press(key)
    shown = results(page)
    command = shlex.split(page.inner_text("#explorer-command"))
    seir_book(*command[1:], "--out", tmp_path, cwd=tmp_path)
    said = text_of(nbformat.read(tmp_path / f"{command[2]}.ipynb", 4))
    ratio = shown.get("second", 0) / shown.get("first", 1)
    assert (f"R₀ is {shown['r0_1']:.2f}" if key == "End" else f"is {ratio:.2f} (standard)") in said
    # The page of a run stands alone.
    alone = shutil.copy(tmp_path / f"{command[2]}.html", tmp_path / "figures/alone.html")
    page.goto(alone.as_uri())
    check_formulas(page)
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") > 5
