"""Earlier runs, any two of them side by side."""

from nicegui import ui

from ...figures import as_typed, typeset
from ...jobs.store import Store
from ...present.account.kinds import account_of
from .. import parts
from ..frame import Frame
from .results import downloads

GROUPS = {"study": "Keys that differ", "file": "Files that differ"}


def show(frame: Frame) -> None:
    store = frame.study.store
    runs = store.runs().query("finished") if store else None
    if store is None or runs is None or runs.empty:
        parts.text("p", "There are no runs yet. Each one is kept here, to be set beside the others.")
        return
    names = {
        int(row.id): f"{row.id}: {row.name}, {row.kind}, {row.saved[:16].replace('T', ' ')} UTC"
        for row in runs[::-1].itertuples()
    }
    alike = runs[runs.kind == runs.kind.iloc[-1]].id.tolist()

    def compare() -> None:
        with box.clear():
            _side_by_side(frame, store, first.value, second.value)

    with ui.element("div").classes("pair"):
        first = ui.select(names, label="This run", value=alike[-2:][0], on_change=compare).props(
            "outlined dense"
        )
        second = ui.select(names, label="Beside this one", value=alike[-1], on_change=compare).props(
            "outlined dense"
        )
    box = ui.column().classes("w-full")
    compare()


def _side_by_side(frame: Frame, store: Store, first: int, second: int) -> None:
    runs = [store.load(number) for number in dict.fromkeys((first, second))]
    accounts = [account_of(run.document) for run in runs]
    figures = [{each.label: typeset(each.text) for each in account.key_figures} for account in accounts]
    labels = dict.fromkeys(label for own in figures for label in own)
    rows = [["In short", *(typeset(f"{account.headline}.") for account in accounts)]]
    rows += [[label, *(own.get(label, "-") for own in figures)] for label in labels]
    heads = ["", *(f"Run {run.id}" for run in runs)]
    parts.grid(heads, rows, [True] * len(heads))
    differences = store.compare(first, second)
    for group, title in GROUPS.items():
        if len(own := differences[differences.group == group]):
            parts.text("h3", title)
            cells = [
                [row.key, *(frame.study.plain(as_typed(each)) for each in (row.first, row.second))]
                for row in own.itertuples()
            ]
            parts.grid(heads, cells, [True] * 3)
    with ui.element("div").classes("pair"):
        for run, account in zip(runs, accounts, strict=True):
            with ui.column():
                ui.link(f"Open run {run.id}", frame.study.address("results", run=run.id))
                parts.serious_warnings(frame.study, account.serious_warnings)
                downloads(frame, run)
