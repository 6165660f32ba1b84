"""The view of one record, whether it is a station's or the user's own."""

import dataclasses
from collections.abc import Sequence
from typing import Any, ClassVar

import ipywidgets
import pandas as pd

from snowtools.errors import SnowtoolsError
from snowtools.loads.comparison import study_values
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.stations import design_loads
from snowtools.loads.table import loads_with_ends
from snowtools.maxima import WinterRules
from snowtools.records import Record
from snowtools.reliability import Scenario
from snowtools.report.gap import CLOSER_TO_CODE, gap_text
from snowtools.report.removals import removal_cautions
from snowtools.units import PSF
from snowtools.views.controls import choice, slider, units_choice
from snowtools.views.download import DownloadButton
from snowtools.views.explorer import View, loads_in_words
from snowtools.views.plot import Click, Plot
from snowtools.views.scenario import scenario_controls
from snowtools.views.upload import loading_button
from snowtools.workbench import record_plots
from snowtools.workbench.decision_page import DecisionPage
from snowtools.workbench.page import Visit, box
from snowtools.workbench.record_loads import (
    CONVERSION_CHOICES,
    LABELS,
    LEVEL,
    Choices,
    band_of,
    compared_loads,
    loads_of,
    usual_scenario,
    winters_of,
)
from snowtools.workbench.title_block import TitleFields
from snowtools.workbench.winters import Winters
from snowtools.workbench.words import markup, site_name

_SEASONS = {
    "October to June": "",
    "September to August": "9-8",
    "April to December": "4-12",
    "the calendar year": "1-12",
}
_READINGS = {
    "water, else depth": "any",
    "water equivalent only": "swe",
    "depth only": "depth",
}


class RecordPage(DecisionPage):
    """A subclass says where the record comes from: `record_for`, `inputs` and `finders`."""

    linked: ClassVar[tuple[str, ...]] = (
        *("method", "compare", "units", "beta", "dead_load_psf"),
        *("season", "source", "coverage", "conversion"),
    )

    def __init__(self, visit: Visit, **finders: ipywidgets.Widget) -> None:
        self.title = TitleFields()
        self.plots = {
            "winters": Plot("Each winter's largest load", self._pick_winter),
            "days": Plot("The days of the chosen winter").add_class("st-short"),
            "fits": Plot("The fits against the winters", self._pick_point).add_class("st-tall"),
        }
        self._panels = {name: self.panel() for name in ("winters", "winter", "methods", "notes")}
        self._record_cards = box([], "st-pair")
        super().__init__(
            visit,
            **finders,
            method=choice("Method", {label: key for key, label in LABELS.items()}),
            units=units_choice(),
            beta=slider("Target β (II)", Scenario().betas[1], 2.0, 4.0, 0.05),
            **scenario_controls("dead_load_psf"),
            season=choice("Season", _SEASONS),
            source=choice("Readings", _READINGS),
            coverage=choice("Partial winters", {"left out": True, "used": False}),
            conversion=choice("Depth to load", CONVERSION_CHOICES),
            compare=ipywidgets.SelectMultiple(options=list(LABELS), value=("pooled", "national")),
        )

    def record_for(self, values: dict[str, Any]) -> Record:
        raise NotImplementedError

    def inputs(self) -> dict[str, Any]:
        """How `design_loads` finds the record, so that a report can give the command."""
        raise NotImplementedError

    def finders(self) -> tuple[list[ipywidgets.Widget], list[ipywidgets.Widget]]:
        """What leads the controls, and what follows that."""
        raise NotImplementedError

    def all_records(self) -> Sequence[Record]:
        """Those that the report and the exports hold."""
        return [self._shown().record]

    def cautions(self, method: str) -> list[str]:
        """What to say under the loads, besides the result's own warnings."""
        return []

    def sections(self) -> tuple[list[ipywidgets.Widget], ...]:
        self.actions = {
            "save": DownloadButton("Save decisions", "decisions.csv", self._decisions_file),
            "load": loading_button("Load decisions", self._load_decisions),
            "report": DownloadButton("Report (HTML)", "report.html", self._report),
            "excel": DownloadButton("Excel", "loads.xlsx", lambda: self._exported(".xlsx")),
            "csv": DownloadButton("CSV", "loads.csv", lambda: self._exported(".csv")),
        }
        panels, plots, show = self._panels, self.plots, markup("record")
        self._record_cards.children = [
            box([panels["winters"], plots["winters"]], "st-card"),
            box([panels["winter"], plots["days"]], "st-card", "st-winter"),
        ]
        fits = [
            box([self.text(show.fits_caption()), plots["fits"]], "st-card"),
            box([panels["methods"]], "st-card", "st-methods"),
        ]
        lead, more = self.finders()
        names = (
            "method",
            "units",
            "beta",
            "dead_load_psf",
            "season",
            "source",
            "coverage",
            "conversion",
        )
        return (
            lead,
            [*more, *map(self.controls.get, names), box(self.actions.values(), "st-actions")],
            [
                self.question,
                self._record_cards,
                box(fits, "st-pair", "st-result"),
                box([panels["notes"]], "st-card", "st-result"),
                self.title.card(self),
            ],
        )

    def draw(self, **values: Any) -> View:
        before, self.winters = self.winters, None
        self.on_cancel()
        try:
            record = self.record_for(values)
            choices = self._choices(values, record)
            self._show_winters(winters_of(record, choices), before)
        finally:  # A record without loads still shows its winters, where a decision can be undone.
            self._record_cards.layout.display = "none" if self.winters is None else None
        if isinstance(result := loads_of(record, choices), SnowtoolsError):
            raise result
        self._used = choices
        others = {
            key: compared_loads(record, choices, key)
            for key in values["compare"]
            if key != choices.method
        }
        self._show_loads(record, choices, result, others)
        row = result.table.iloc[0]
        station = record.station
        name = f"{site_name(station.name)} ({station.id})" if station.name else station.id
        text = f"{'Simulated data. ' * result.simulated}{name}. {loads_in_words(row)}"
        return View(None, text, loads_with_ends(row), result)

    def _choices(self, values: dict[str, Any], record: Record) -> Choices:
        usual = usual_scenario(values["method"])
        scenario = usual.replace(
            betas=usual.betas_around(round(values["beta"], 9)),
            dead_load_kpa=values["dead_load_psf"] * PSF,
        )
        rules = WinterRules(source=values["source"], coverage=values["coverage"])
        if values["season"]:
            first, last = map(int, values["season"].split("-"))
            rules = dataclasses.replace(rules, first_month=first, last_month=last)
        return Choices(
            *(values["method"], values["units"], scenario),
            *(None if rules == WinterRules() else rules, values["conversion"] or None),
            None if self._made_on_another(record) else self._decisions_at(record.station.id),
        )

    def _show_winters(self, winters: Winters, before: Winters | None) -> None:
        table, show = winters.table, markup("record")
        if table["reported"].isna().all():
            return
        other_record = before is None or before.record is not winters.record
        if other_record or not {*self.chosen} <= {*table.index}:
            self.chosen = (int(table["reported"].idxmax()),) * 2
        record_plots.show_winters(self.plots["winters"], winters, self.chosen)
        record_plots.show_days(self.plots["days"], winters, self.chosen)
        dated = winters.record.step != "winter"
        self.plots["days"].layout.display = None if dated else "none"
        (self._record_cards.remove_class if dated else self._record_cards.add_class)("st-unequal")
        self._panels["winters"].html = show.winters(winters)
        self._panels["winter"].html = show.winter(winters, *self.chosen)
        self.winters = winters

    def _show_loads(
        self, record: Record, choices: Choices, result: DesignLoads, others: dict[str, Any]
    ) -> None:
        assert self.winters is not None
        show, row = markup("record"), result.table.iloc[0]
        study = None if result.simulated else study_values(result.table, result.units).iloc[0]
        comparable = study is not None and study["found"] and result.scenario == Scenario()
        gap = comparable and gap_text(row, study, result.units, "This record gives", "the study")
        self.answer.html = (
            show.answer(
                record, result, row, study, self.winters, LABELS[choices.method], Scenario()
            )
            + show.decided(removal_cautions(result), bool(self.winters.decisions))
            + show.set_aside(self._made_on_another(record))
            + markup("parts").cautions(self.cautions(choices.method))
            + show.against_study(study, gap and f"{gap} {CLOSER_TO_CODE}")
        )
        rows = {choices.method: row} | {
            key: str(each) if isinstance(each, Exception) else each.table.iloc[0]
            for key, each in others.items()
        }
        self._panels["methods"].html = show.methods(LABELS, rows, result.units)
        self._panels["notes"].html = show.notes(result, row, self.winters)
        fitted = {choices.method: result} | others
        curves = {LABELS[key]: r for key, r in fitted.items() if not isinstance(r, Exception)}
        band = band_of(record, choices)
        ends: pd.Series | None = band and band.table.iloc[0]
        record_plots.show_fits(self.plots["fits"], self.winters, curves, ends)

    def on_winter(self, winter: str) -> None:
        self.chosen = (int(winter),) * 2
        self.refresh()

    def on_compare(self, key: str) -> None:
        chosen = {*self.controls["compare"].value} ^ {key}
        self.set(compare=tuple(each for each in LABELS if each in chosen))

    def _pick_winter(self, click: Click) -> None:
        ends = [round(click.x), *self.chosen * click.shift]
        self.chosen = min(ends), max(ends)
        self.refresh()

    def _pick_point(self, click: Click) -> None:
        if click.trace == "winters" and self.winters:
            self.on_winter(record_plots.ranked(self.winters).index[click.point])

    def _in_full(self) -> DesignLoads:
        _ = self.result  # Refuses while there is none.
        choices = self._for_all_records(self._used)
        return design_loads(**self.inputs(), interval=LEVEL, **choices.arguments())

    def _for_all_records(self, choices: Choices) -> Choices:
        stations = [
            each.station.id for each in self.all_records() if not self._made_on_another(each)
        ]
        return dataclasses.replace(choices, decisions=self._decisions_at(*stations))

    # These modules are slow to import, and the first picture does not need them.
    def _report(self) -> str:
        from snowtools.report.calculation import report_html
        from snowtools.report.page import TitleBlock

        return report_html(self._in_full(), title_block=TitleBlock(**self.title.values()))

    def _exported(self, suffix: str) -> str | bytes:
        from snowtools.report.spreadsheet import exported

        return exported(self._in_full(), suffix)
