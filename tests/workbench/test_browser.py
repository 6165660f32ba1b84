"""Each user's whole task in headless Chromium. SNOWTOOLS_SCREENSHOTS names a pictures folder."""

import io
import os
import re
import sys
import threading
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from browsers import (
    CHROMIUM,
    LAPTOP,
    PHONE,
    chromium,
    local_page,
    move_slider,
    settled,
    spot_of,
)
from download_server import offer_set, serving_downloads
from playwright.sync_api import expect
from samples import gumbel_maxima, maxima_csv
from servers import LAB_OPTIONS, TOKEN, serving

from snowtools import Scenario, design_loads
from snowtools.datasets.national_sites import national_sites
from snowtools.examples.records import example_record
from snowtools.fitting import Distribution
from snowtools.reliability import targeted_loads
from snowtools.units import PSF
from snowtools.views.upload import UPLOAD_LIMIT_MB

SNOWTOOLS = [sys.executable, "-m", "snowtools"]
APP = [*SNOWTOOLS, "app", "--no-browser", "--token", TOKEN]
STRICTER = Scenario(betas=(2.75, 3.25, 3.5, 3.75))
ALGONA = "USC00130133"
# What reaches past the screen's edge, or is too narrow for its text. Plots clip their own points.
CUT_OFF = """() => [...document.querySelectorAll(".st-tabs *")]
  .filter((el) => el.checkVisibility() && !el.closest(".st-plot > *, .slider-container, option"))
  .filter((el) => el.getBoundingClientRect().right > innerWidth + 1 || (!el.matches("input")
    && getComputedStyle(el).overflowX !== "visible" && el.scrollWidth > el.clientWidth + 1))
  .map((el) => el.className + ": " + el.textContent.slice(0, 40))"""

pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="needs chromium, or SNOWTOOLS_CHROMIUM"
)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with serving(APP, tmp_path_factory.mktemp("app")) as address:
        yield address


@pytest.fixture
def page(browser):
    with local_page(browser) as opened:
        yield opened


def answer(page):
    return page.locator(".snowtools-summary:visible")


def expect_load(page, row, name="rtl_II", ends=("low", "high")):
    low, high = (row[f"{name}_{end}"] for end in ends)
    expect(answer(page).locator(".st-first")).to_contain_text(
        f"{row[name]:,.1f} psf 90 % interval: {low:,.1f} to {high:,.1f}"
    )


def printed(run, *words):
    return pd.read_csv(io.StringIO(run(*words, "--format", "csv").stdout)).iloc[0]


def type_into(page, label, text):
    box = page.get_by_label(label, exact=True)
    box.fill(text)
    box.press("Enter")


def click(page, label):
    page.get_by_role("button", name=label).click()


def downloaded(page, label):
    with page.expect_download() as download:
        click(page, label)
    return Path(download.value.path())


def screenshot(page, name):
    if folder := os.environ.get("SNOWTOOLS_SCREENSHOTS"):
        settled(page)
        page.screenshot(path=Path(folder) / f"{name}.png")


def check_both_screens(page, name):
    """On a laptop the controls and the answer show together; on a phone nothing is cut off."""
    page.get_by_role("tablist").last.scroll_into_view_if_needed()
    settled(page)
    for part in (answer(page), page.locator(".st-side:visible")):
        expect(part).to_be_in_viewport(ratio=1)
    assert not re.search(r"--[a-z]|`snowtools", page.locator(".st-page:visible").inner_text())
    screenshot(page, name)
    page.set_viewport_size(PHONE)
    settled(page)
    screenshot(page, f"{name}-phone")
    assert page.evaluate(CUT_OFF) == []
    page.set_viewport_size(LAPTOP)
    settled(page)


@pytest.mark.real_data
def test_an_engineer_finds_the_load_at_a_town(page, app, run):
    page.goto(f"{app}/?token={TOKEN}")
    expect(answer(page)).to_contain_text("Denver, CO", timeout=600_000)  # after the map's fit
    assert "token" not in page.url
    type_into(page, "Town or coordinates", "Bozeman, Montana")
    expect_load(page, printed(run, "site", "Bozeman, MT"), ends=("lower", "upper"))
    expect(answer(page)).to_contain_text("a guessed")
    check_both_screens(page, "place")
    type_into(page, "Elevation", "5400")
    higher = printed(run, "site", "Bozeman, MT", "--elevation", "5400ft")
    expect_load(page, higher, ends=("lower", "upper"))

    # A click on a station's dot, after a zoom and a pan, is that station's position.
    figure = page.get_by_role("figure", name="Map of the study's sites")
    before = spot_of(figure, "numbers", 3)
    page.mouse.move(*spot_of(figure, "place", 0))
    page.mouse.wheel(0, -300)
    settled(page)
    page.mouse.down()
    page.mouse.move(before[0] - 60, before[1] + 70, steps=3)
    page.mouse.up()
    settled(page)
    assert spot_of(figure, "numbers", 3) != pytest.approx(before, abs=10)
    name = page.locator(".st-page:visible ol li").nth(3).inner_text().partition(",")[0]
    page.mouse.click(*spot_of(figure, "numbers", 3))
    expect(answer(page)).to_contain_text("Near ")
    site = national_sites().query("state == 'MT'").set_index("name").loc[name]
    clicked = page.get_by_label("Town or coordinates").input_value().split(",")
    assert list(map(float, clicked)) == pytest.approx(
        list(site[["latitude", "longitude"]]), abs=0.01
    )


@pytest.mark.real_data
def test_an_engineer_makes_denvers_site_study_with_a_winter_removed_for_a_reason(page, app, run):
    def expect_records(row):
        expect(answer(page).locator(".st-second")).to_contain_text(
            "{records_rtl_II:.1f} psf 90 % interval: "
            "{records_rtl_II_lower:.1f} to {records_rtl_II_upper:.1f}".format(**row)
        )

    page.goto(f"{app}/?token={TOKEN}")
    expect(answer(page)).to_contain_text("Denver, CO", timeout=600_000)
    expect_records(before := printed(run, "site", "Denver, CO"))
    expect(answer(page)).to_contain_text("closer to the building code")
    page.get_by_role("button", name="Denver-Stapleton").first.click()
    expect(answer(page)).to_contain_text("The tail lowers it by")
    expect(page.get_by_role("slider", name="Target β (II)")).to_be_visible()
    click(page, "Remove this winter")  # The view opens on the heaviest.
    reason = page.get_by_label("Why remove winter")
    expect(reason).to_be_focused()
    screenshot(page, "site-reason")
    reason.fill("drift at the stake")
    click(page, "Remove for this reason")
    expect(answer(page)).to_contain_text("drift at the stake")
    screenshot(page, "site-station")
    decisions = downloaded(page, "Save decisions")
    assert re.search("<li>[^<]*drift at the stake", downloaded(page, "Report").read_text("utf-8"))

    page.get_by_role("tab", name="Place").click()
    after = printed(run, "site", "Denver, CO", "--decisions", decisions)
    assert after["records_rtl_II"] < before["records_rtl_II"] - 0.5
    expect_records(after)
    settled(page)
    page.reload()
    expect_records(after)
    expect_load(page, after, ends=("lower", "upper"))
    screenshot(page, "site-place")
    type_into(page, "Checker", "B. Checker")
    report = downloaded(page, "Report").read_text("utf-8")
    assert "drift at the stake" in re.search("<li>(.*?)</li>", report)[1]
    assert "B. Checker" in report and f"{after['records_rtl_II']:.1f}" in report
    exported = pd.read_csv(downloaded(page, "CSV")).iloc[0]
    pd.testing.assert_series_equal(exported, after)


@pytest.mark.real_data
def test_a_researcher_removes_algonas_bad_winters_and_the_command_line_agrees(page, app, run):
    page.goto(f"{app}/?token={TOKEN}&workbench.tab=station")
    type_into(page, "Station, town or id", "algona")
    expect_load(page, printed(run, "loads", ALGONA, "--method", "pooled", "--interval", 0.9))
    expect(answer(page)).to_contain_text("The national study's 75.0 psf")
    check_both_screens(page, "station")
    page.get_by_label("Method").select_option(label="National (2020)")
    expect(answer(page)).to_contain_text("Suspect maximum")

    figure = page.get_by_role("figure", name="Each winter's largest load")
    settled(page)
    page.mouse.click(*spot_of(figure, "suspect", x=1893))
    expect(page.locator(".st-winter")).to_contain_text("Winter 1893")
    screenshot(page, "station-suspects")
    settled(page)  # The first click redraws the plot, which ignores clicks meanwhile.
    page.keyboard.down("Shift")
    page.mouse.click(*spot_of(figure, "suspect", x=1946))
    page.keyboard.up("Shift")
    click(page, "Remove these winters")
    type_into(page, "Why remove winters 1893 to 1946?", "ten times too deep")
    expect(answer(page)).to_contain_text("ten times too deep")
    decisions = downloaded(page, "Save decisions")
    row = printed(run, "loads", ALGONA, "--decisions", decisions, "--interval", 0.9)
    expect_load(page, row)
    later = printed(run, "loads", ALGONA, "--first-winter", 1947)
    assert row["rtl_II"] == pytest.approx(later["rtl_II"], rel=1e-3)
    screenshot(page, "station-decided")

    page.reload()
    expect_load(page, row)
    click(page, "Undo them all")
    expect(answer(page)).not_to_contain_text("Your decisions")
    page.get_by_label("Load decisions").set_input_files(decisions)
    expect_load(page, row)


@pytest.mark.real_data
def test_a_committee_raises_beta_lists_colorados_movers_and_shares_the_link(page, app):
    sites = national_sites().query("state == 'CO'")
    loads = targeted_loads(Distribution.from_table(sites)) / PSF
    # β = 3.25 is Category III's target, so no changed scenario is needed to know the answer.
    sites = sites.assign(before=loads[:, 1], after=loads[:, 2], rise=loads[:, 2] - loads[:, 1])
    most = list(sites.nlargest(10, "rise").itertuples())
    rows = [
        re.compile(rf"{re.escape(s.name)}\s+{s.before:.1f}\s*{s.after:.1f}\s+\+{s.rise:.1f}", re.I)
        for s in most
    ]
    page.goto(f"{app}/?token={TOKEN}&workbench.tab=committee")
    expect(answer(page)).to_contain_text("at the baseline")
    move_slider(page, "Target β", "3.25")
    expect(answer(page)).to_contain_text("move most in Washington")
    check_both_screens(page, "committee")
    figure = page.get_by_role("figure", name="Map of the sites")
    dots = figure.locator(".st-crowd path").evaluate_all("(all) => all.map((p) => p.outerHTML)")
    assert "".join(dots).count("h0") == len(national_sites())
    southernmost = national_sites()["latitude"].argmin()
    page.mouse.click(*spot_of(figure, "sites", int(southernmost)))
    expect(page.locator(".st-site")).to_contain_text(
        national_sites()["name"].iloc[southernmost], ignore_case=True
    )
    page.get_by_label("State", exact=True).select_option(label="Colorado")
    expect(page.locator(".st-listing tbody tr")).to_contain_text(rows)
    expect(answer(page)).to_contain_text(f"+{sites['rise'].median():.1f} psf")

    settled(page)
    spot = spot_of(figure, "sites", sites.index.get_loc(most[0].Index))
    page.mouse.move(*spot)
    expect(figure).to_contain_text(
        f"Before: {most[0].before:.1f} psfAfter: {most[0].after:.1f} psf"
    )
    page.mouse.click(*spot)
    expect(page.locator(".st-site")).to_contain_text(most[0].name.title())
    screenshot(page, "committee-colorado")
    assert "betas = [\n    2.75,\n    3.25," in downloaded(page, "Save scenario").read_text("utf-8")

    page.reload()
    expect(page.locator(".st-listing tbody tr")).to_contain_text(rows)
    settled(page)
    link = page.url
    page.context.clear_cookies()  # A colleague is asked for the token first.
    page.goto(link)
    type_into(page, "Token", TOKEN)
    expect(page.locator(".st-listing tbody tr")).to_contain_text(rows)
    settled(page)


@pytest.mark.real_data
def test_a_committee_proposes_colorados_loads_from_the_last_30_winters(page, app, run, tmp_path):
    page.goto(f"{app}/?token={TOKEN}&workbench.tab=committee")
    page.get_by_label("State", exact=True).select_option(label="Colorado")
    click(page, "Study Colorado")
    expect(page.get_by_label("Method")).to_have_value("Pooled")
    type_into(page, "Winters", "last 30")  # The study of all winters gives way to this one.
    expect(page.get_by_label("Winters")).to_have_value(re.compile(r"\d{4}-\d{4}"))
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(answer(page)).to_have_css("opacity", "0.45")
    screenshot(page, "region-working")
    first, last = map(int, page.get_by_label("Winters").input_value().split("-"))
    assert last - first == 29
    expect(answer(page)).to_contain_text(f"winters from {first} to {last}", timeout=600_000)
    expect(page.get_by_role("progressbar")).to_have_count(0)
    move_slider(page, "Target β", "3.25")
    expect(answer(page)).to_contain_text("for a target of 3.25")
    check_both_screens(page, "region")

    words = ["--first-winter", first, "--last-winter", last, "--beta", 3.25, "--out", tmp_path]
    assert run("region", "Colorado", "--against", "national", *words).exit_code == 0
    assert downloaded(page, "Towns (CSV)").read_bytes() == (tmp_path / "towns.csv").read_bytes()
    towns = pd.read_csv(tmp_path / "comparison.csv").set_index("name")
    page.get_by_label("Find a town").press_sequentially("leadville")
    town = towns.loc["Leadville"]
    expect(page.locator(".st-towns tbody tr").first).to_contain_text(
        re.compile(rf"Leadville.*{town.rtl_II:.1f}.*{town.adopted:.1f}.*{town.beta:.2f}", re.S)
    )
    page.get_by_role("button", name="Leadville", exact=True).click()
    click(page, "Open as a place")
    expect(answer(page)).to_contain_text(f"{town.latitude:.4f}")  # Place first opens on Denver.
    expect(answer(page)).to_contain_text("follows the committee's proposal for Colorado")
    shown = answer(page).locator(".st-first .st-value").inner_text()
    assert float(shown) == pytest.approx(town.rtl_II, abs=0.1)
    screenshot(page, "region-place")


def test_an_upload_headed_year_max_is_asked_about_and_gives_its_load(page, app, run, tmp_path):
    depths = [f"{1981 + year},{30 + year * 37 % 53}" for year in range(40)]
    (path := tmp_path / "depths.csv").write_text("\n".join(["Year,Max", *depths]), "utf-8")
    page.goto(f"{app}/?token={TOKEN}&workbench.tab=own")
    upload = page.get_by_label("Upload a file")
    upload.set_input_files(path)
    expect(answer(page)).to_contain_text("What does “Max” hold?")
    expect(answer(page).locator("table")).to_contain_text("198130")
    click(page, "snow depth")
    expect(answer(page)).to_contain_text("In what unit")
    check_both_screens(page, "upload-question")
    click(page, "cm")
    options = ["--input-units", "depth=cm", "--method", "pooled", "--interval", 0.9]
    expect_load(page, printed(run, "loads", path, *options))
    check_both_screens(page, "upload")
    assert "snowtools report depths.csv" in downloaded(page, "Report").read_text("utf-8")

    (path := tmp_path / "stake.csv").write_text(
        "\n".join(["Year,stake depth (cm)", *depths]), "utf-8"
    )
    upload.set_input_files(path)
    expect(answer(page)).to_contain_text("The words 'stake'")
    check_both_screens(page, "upload-words")
    click(page, "Yes, it is")
    expect(answer(page)).not_to_contain_text("not understood")

    # Servers drop a message of over 10 MB without a word.
    header, *rows = maxima_csv({"Large": gumbel_maxima(120)}, first_winter=1901).splitlines()
    lines = [f"{header},remark", *(f"{row},{'x' * 100_000}" for row in rows)]
    (path := tmp_path / "large.csv").write_text("\n".join(lines), "utf-8")
    upload.set_input_files(path)
    expect(page.locator(".st-uploading progress:visible")).to_have_count(1)
    expect(answer(page)).to_contain_text("120 winters")
    expect(page.locator(".st-uploading")).to_have_count(0)
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(UPLOAD_LIMIT_MB * 1_000_000 + 1)
    upload.set_input_files(tmp_path / "huge.csv")
    expect(page.get_by_text("was not read. Type its path")).to_be_visible()


def test_with_no_data_a_button_turns_the_views_real(page, data, no_data, monkeypatch, tmp_path):
    with serving_downloads(monkeypatch) as provider, serving(APP, tmp_path) as address:
        offer_set(provider, data, "starter")
        go_on = threading.Event()
        provider.gate = lambda _: len(provider.requests) > 8 and not go_on.wait(60)
        page.goto(f"{address}/?token={TOKEN}&workbench.tab=station")
        expect(answer(page)).to_contain_text("Simulated data")
        page.get_by_role("tab", name="Committee").click()
        expect(answer(page)).to_contain_text("Medians of")
        screenshot(page, "no-data")
        click(page, "Get the starter set")
        expect(page.locator(".st-starter:visible")).to_contain_text(re.compile(r"\d+ of \d+ files"))
        screenshot(page, "no-data-progress")
        go_on.set()
        expect(answer(page)).to_contain_text("Medians of 7,946 sites")
        expect(answer(page)).not_to_contain_text("Simulated")
        page.get_by_role("tab", name="Station").click()
        expect(answer(page)).to_contain_text("USW00023062")
        expect(page.locator(".st-starter:visible")).to_have_count(0)
        screenshot(page, "starter")
    move_slider(page, "Target β", "3.5")  # The server has stopped.
    expect(page.get_by_text("the numbers may not fit the controls")).to_be_visible()


def test_the_views_work_in_jupyterlab_and_take_a_link(page, tmp_path):
    cells = ["widgets.committee_explorer()", "widgets.loads_explorer()"]
    cells[0] = f"from snowtools import widgets\n{cells[0]}"
    (folder := tmp_path / "snowtools-notebooks").mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.update(kernel)
    nbformat.write(notebook, folder / "views.ipynb")
    with serving([*SNOWTOOLS, "lab", *LAB_OPTIONS], tmp_path) as address:
        page.goto(f"{address}/lab/tree/views.ipynb?token={TOKEN}&committee.phi=0.8")
        expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Cells", exact=True).click()
        lesson = page.locator(".jp-Cell").nth(1)
        move_slider(lesson, "Target β", "3.25")
        expected = design_loads(example_record("Denver"), scenario=STRICTER).table["rtl_II"][0]
        expect(lesson).to_contain_text(f" II {expected:.1f},")

        committee = page.locator(".st-page")
        committee.scroll_into_view_if_needed()
        # A lower φ asks for a stronger member, so the load that reaches the target falls.
        expect(committee.locator(".st-first").first).to_contain_text("−")
        move_slider(committee, "Resistance factor", "0.95")
        expect(committee.locator(".st-first").first).to_contain_text("+")
        expect(page).to_have_url(re.compile(r"committee\.phi=0\.95"))
        expect(committee.get_by_role("figure")).to_contain_text("Change (psf)")
        screenshot(page, "jupyterlab")
