"""The pictures of docs/examples.md."""

import runpy

from tests.page.dashboard import chromium
from tests.processes import ROOT

from .measure import IMAGES


def main() -> None:
    with chromium() as browser:
        for file in sorted(ROOT.glob("examples/*.py")):
            figure = runpy.run_path(str(file))["figure"]
            page = browser.new_page(viewport={"width": 860, "height": 420})
            page.set_content(figure.to_html(config={"staticPlot": True}))
            page.locator(".svg-container").screenshot(path=IMAGES / f"{file.stem}.png")


if __name__ == "__main__":
    main()
