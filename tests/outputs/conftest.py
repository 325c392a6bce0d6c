import itertools
from html.parser import HTMLParser

import pytest
from made_up_runs import made_up_run

from episweep.outputs.folder import write_outputs
from episweep.outputs.sweep import CellResult, write_sweep


class Page(HTMLParser):
    """A report's visible text, and its tags with their attributes."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.pieces = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.lasttag != "style":
            self.pieces.append(data)

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]


@pytest.fixture
def page():
    return Page


@pytest.fixture
def drawn(monkeypatch):
    """The figures that are drawn, in order."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    figures, draw = [], FigureCanvasAgg.draw
    monkeypatch.setattr(FigureCanvasAgg, "draw", lambda self: (figures.append(self.figure), draw(self)))
    return figures


@pytest.fixture(scope="session")
def finished():
    def make(folder, report=False, **shape):
        write_outputs(made_up_run(folder, **shape), report=report)
        return folder

    return make


@pytest.fixture(scope="session")
def grid(tmp_path_factory, finished):
    """Undercount by IFR, where only their ratio is fitted. The cell (10, 0.002) failed."""
    folder, cells = tmp_path_factory.mktemp("results") / "grid", []
    for undercount, ifr in itertools.product([1, 2, 10], [0.001, 0.002]):
        name, ratio = f"u{undercount}-i{ifr}", undercount * 0.001 / ifr
        swept = {"assumptions.undercount": undercount, "assumptions.ifr": ifr}
        if (undercount, ifr) == (10, 0.002):
            cells.append(CellResult(name, swept, folder / name, "failed", "ValueError: it broke"))
            continue
        finished(
            folder / name,
            report=not cells,
            attack=0.2 + 0.05 * ratio,
            parameters=1,
            days=30,
            outputs=("attack_rate",),
            observations=("cases",),
            scenario={"assumptions": {"undercount": undercount, "ifr": ifr}},
            log_evidence={"value": -100 - 4 * abs(ratio - 1), "error": 0.1},
            warnings=[{"code": "prior_bound", "message": "beta is at its bound."}] * (undercount == 10),
            probe=[ratio, -50.0, None],
        )
        cells.append(CellResult(name, swept, folder / name, "done", "", "u1-i0.001" * (name == "u2-i0.002")))
    write_sweep(folder, cells, "grid")
    return folder, cells
