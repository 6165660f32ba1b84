"""The card with a report's project, author and checker."""

import ipywidgets

from snowtools.views.controls import text_box
from snowtools.workbench.page import Page, box
from snowtools.workbench.words import markup


class TitleFields:
    """They change no load, so they are not among a page's controls, nor in its address."""

    def __init__(self) -> None:
        self.boxes = {name: text_box(name.title()) for name in ("project", "author", "checker")}

    def values(self) -> dict[str, str]:
        return {name: field.value.strip() for name, field in self.boxes.items()}

    def card(self, page: Page) -> ipywidgets.Widget:
        caption = markup("parts").caption("The report's title block", "Blanks are left to fill in.")
        fields = box(self.boxes.values(), "st-fields")
        return box([page.text(caption), fields], "st-card", "st-result")
