"""How fast the workbench answers.

python benchmarks/views.py [--no-browser]

In the kernel: from a control's change until the last message is packed for the browser, against
`targeted_loads` alone for the same sites and scenario. In headless Chromium, with no graphics card:
from the key press until the map is repainted, against that solve and, for a new scenario in
Colorado's study, against the time that the study took on the same page; and from
opening the app to its first picture.
Every change goes to a value that has not been seen, so that no result comes from a cache.
"""

import sys
import tempfile
import time
from pathlib import Path

import comm
import numpy as np
from jupyter_client.session import Session

from snowtools import Distribution, Scenario, targeted_loads, widgets
from snowtools.datasets.national_sites import national_sites
from snowtools.loads.table import RTL_COLUMNS
from snowtools.studies.national.map.model import NationalMap
from snowtools.studies.national.regional_shape import ShapeChange
from snowtools.workbench.assumptions import Assumptions
from snowtools.workbench.comparison import Committee
from snowtools.workbench.proposal import SitesProposal

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from browsers import chromium, local_page, move_slider, settled
from servers import TOKEN, serving

REPEATS, OPENINGS = 9, 3
# Resolves after the frame in which the map has been drawn again.
WATCH = """() => { window.repainted = new Promise((resolve) => {
  let pressed;
  addEventListener("keydown", () => { pressed ??= performance.now(); }, true);
  new MutationObserver(() => requestAnimationFrame(() => setTimeout(
    () => resolve(performance.now() - pressed)
  ))).observe([...document.querySelectorAll(".st-plot")].find((plot) => plot.clientWidth),
    { attributeFilter: ["data-drawn"] });
}); }"""


class PackingComm(comm.DummyComm):
    """Packs each message as a kernel does, and counts its bytes."""

    session, sent = Session(), 0

    def publish_msg(self, msg_type, data=None, metadata=None, buffers=None, **keys):
        parts = self.session.serialize(self.session.msg(msg_type, {"data": data}))
        PackingComm.sent += sum(map(len, [*parts, *(buffers or ())]))


def seconds(action, *arguments, **options):
    start = time.perf_counter()
    action(*arguments, **options)
    return time.perf_counter() - start


def steps(start, step):
    return [start + step * count for count in range(1, REPEATS + 1)]


def spread(values, digits=0):
    low, median, high = np.percentile(values, [0, 50, 100])
    return f"{median:.{digits}f} ({low:.{digits}f} to {high:.{digits}f})"


def national_view():
    view = widgets.committee_explorer()
    sites = ShapeChange(view.committee.sites)
    print(f"The national view, {len(view.committee.sites):,} sites: median (least to most)")
    view.set(beta=2.95)
    cases = [
        ("beta", steps(3.0, 0.05), {}),
        ("phi", steps(0.9, -0.01), {}),
        ("dead_load_psf", steps(15, 1), {}),
        ("resistance_bias", steps(1.049, 0.01), {}),
        ("resistance_cov", steps(0.09, 0.005), {}),
        ("ground_to_roof", ["colorado", "orourke", "ellingwood"], {}),
        ("most_shape", steps(0.25, -0.01), {}),
        ("least_shape", steps(0, 0.01), {}),
        ("phi", steps(0.9, 0.01), {"listing": "states"}),
        ("phi", steps(0.8, -0.01), {"listing": "assumptions"}),
        ("phi", steps(0.7, -0.01), {"shown": "beta_50"}),
    ]
    for name, values, shown in cases:
        view.act("unpin")
        view.actions["reset"].click()
        view.set(**{"listing": "sites", "shown": "difference"} | shown)
        ours, solves, PackingComm.sent = [], [], 0
        for value in values:
            ours.append(seconds(view.set, **{name: value}))
            proposal = view.result[0].proposal
            solves.append(
                seconds(targeted_loads, sites.within(proposal.shape_limits), proposal.scenario)
            )
        label = ", ".join([name, *shown.values()])
        print(
            f"  {label:18} {np.median(ours) * 1e3:4.0f} ms,",
            f"solve {np.median(solves) * 1e3:4.0f} ms: {spread(np.divide(ours, solves), 2)} times;",
            f"{PackingComm.sent / len(ours) / 1e3:.0f} kB",
        )


def proposal_at_places():
    sites = national_sites().assign(simulated=False)
    places = sites[::10].query("rtl_II > 0")
    others, own = Committee(sites.drop(places.index)), Distribution.from_table(places)
    places = places.assign(
        status="ok", **dict(zip(RTL_COLUMNS, targeted_loads(own).T, strict=True))
    )
    print(f"Place's error under a proposal, at {len(places)} sites left out: median, 19 in 20")
    changes = {"betas": (2.75, 3.25, 3.5, 3.75), "phi": 0.8, "ground_to_roof": "orourke"}
    for name, value in changes.items():
        proposal = SitesProposal(Assumptions().replace(name, value), others)
        followed = [proposal.loads_at(place, "kPa")["rtl_II"] for _, place in places.iterrows()]
        solved = targeted_loads(own, proposal.assumptions.scenario)[:, 1]
        median, most = np.percentile(
            100 * np.abs(followed / np.maximum(solved, 1e-3) - 1), [50, 95]
        )
        print(f"  {name:18} {median:.1f} %, {most:.1f} %")


def other_views():
    print("The other views, ms")
    view = widgets.station_explorer()
    stations = view.collection.stations.query("here and state in ('MN', 'NY')")["label"]
    times = {
        "another station": [seconds(view.set, station=label) for label in stations[:REPEATS]],
        "a station's β": [seconds(view.set, beta=beta) for beta in steps(3.0, 0.05)],
        "a winter removed": [],
    }
    for winter in view.winters.table.query("kept").index[:REPEATS]:
        view.act("winter", winter)
        view.act("decide", "remove")
        times["a winter removed"].append(seconds(view.act, "reason", "a trial"))
    view = widgets.place_explorer()
    times["another place"] = [seconds(view.set, place=f"{n}, -105") for n in steps(38, 1)]
    for name, each in times.items():
        print(f"  {name:18} {spread(np.multiply(each, 1e3))}")


def repaint_seconds(page, beta):
    settled(page)
    page.evaluate(WATCH)
    move_slider(page, "Target β", f"{beta:.2f}")
    return page.evaluate("repainted") / 1e3


def national_repaints(page):
    sites, usual = Distribution.from_table(national_sites()), Scenario()
    targeted_loads(sites)
    print("From the key press to the national map's repaint")
    for state, betas in (("All states", steps(3, 0.05)), ("Colorado", steps(3, -0.05))):
        page.get_by_label("State", exact=True).select_option(label=state)
        ours, solves = [], []
        for beta in betas:
            ours.append(repaint_seconds(page, beta))
            scenario = usual.replace(betas=usual.betas_around(beta))
            solves.append(seconds(targeted_loads, sites, scenario))
        print(
            f"  {state:18} {spread(np.multiply(ours, 1e3))} ms,",
            f"solve {np.median(solves) * 1e3:.0f} ms: {spread(np.divide(ours, solves), 1)} times",
        )


def region_repaints(page):
    def study():
        page.get_by_role("button", name="Study Colorado").click()
        page.locator('[aria-label="Map of the zones"][data-drawn]').wait_for(timeout=600_000)

    whole = seconds(study)
    times = [repaint_seconds(page, beta) for beta in steps(3, 0.05)]
    print(f"Colorado's study in the view takes {whole:.1f} s")
    print(
        f"  a new scenario     {spread(times, 2)} s: {spread(np.divide(times, whole), 3)} of that"
    )


def in_the_browser():
    command = [sys.executable, "-m", "snowtools", "app", "--no-browser", "--token", TOKEN]
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(command, Path(folder)) as address,
        chromium() as browser,
    ):

        def opened(page, tab):
            page.goto(f"{address}/?token={TOKEN}&workbench.tab={tab}")
            page.locator(".st-plot[data-drawn]").first.wait_for()

        print("From opening the app to its first picture, with a new kernel and browser cache, s")
        for tab in ("place", "station", "committee"):
            times = []
            for _ in range(OPENINGS):
                with local_page(browser) as page:
                    times.append(seconds(opened, page, tab))
            print(f"  {tab:18} {spread(times, 1)}")
        with local_page(browser) as page:
            opened(page, "committee")
            national_repaints(page)
            region_repaints(page)


def main():
    comm.create_comm = PackingComm
    NationalMap.cached()  # Its first fit has a benchmark of its own.
    national_view()
    proposal_at_places()
    other_views()
    if "--no-browser" not in sys.argv:
        in_the_browser()


if __name__ == "__main__":
    main()
