"""What a benchmark yields: rows of the two Markdown tables of docs/performance.md, and notes as text."""

import math
from dataclasses import dataclass
from statistics import median

from timing import Turn


def figure(value):
    """To three significant digits, with no exponent."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.{max(2 - math.floor(math.log10(rounded)), 0)}f}"


def median_time(turns):
    return f"{figure(median(turn.seconds for turn in turns))} s"


def ratios(turns, base_turns):
    """Each turn is compared with the one next to it in time, never with the other side's best or worst."""
    return [turn.seconds / base.seconds for turn, base in zip(turns, base_turns, strict=True)]


def span(values):
    return f"{figure(min(values))} to {figure(max(values))}" if len(values) > 1 else ""


def peak(turns):
    """That of the first turn, since a peer that shares our process has not yet run."""
    return f"{turns[0].peak_mb:,.0f}"


def line(cells):
    return f"| {' | '.join(cells)} |"


def heading(columns):
    return f"{line(columns)}\n{line(['---'] * len(columns))}"


@dataclass(frozen=True)
class Answers:
    """Whether the sides did the same work."""

    agree: bool
    detail: str

    def __str__(self):
        return self.detail if self.agree else f"**They disagree.** {self.detail}"


NOT_COMPARED = Answers(True, "Not compared")


@dataclass(frozen=True)
class Comparison:
    """Headpond against a peer. The ratio is the median, over the turns, of the peer's time over ours."""

    COLUMNS = (
        "Benchmark", "Work", "Peer", "Turns", "Ours", "Peer's", "Ratio", "Range", "Aim", "Peak MB", "Answers",
    )  # fmt: skip

    work: str
    peer: str
    ours: list[Turn]
    theirs: list[Turn]
    answers: Answers = NOT_COMPARED
    aim: float | None = None

    def cells(self):
        each_turn = ratios(self.theirs, self.ours)
        ratio = median(each_turn)
        aim = f"{self.aim:,}, {'met' if ratio >= self.aim else 'missed'}" if self.aim else ""
        times = (str(len(self.ours)), median_time(self.ours), median_time(self.theirs))
        outcome = (figure(ratio), span(each_turn), aim, peak(self.ours), str(self.answers))
        return (self.work, self.peer, *times, *outcome)


@dataclass(frozen=True)
class Scaling:
    """One size of a job. The ratio is the median, over the turns, of its time over that of the usual size."""

    COLUMNS = ("Benchmark", "Work", "Turns", "Time", "Ratio", "Range", "Peak MB", "Answers")

    work: str
    turns: list[Turn]
    usual: list[Turn] | None = None
    answers: Answers = Answers(True, "")

    def cells(self):
        each_turn = ratios(self.turns, self.usual) if self.usual else []
        ratio = figure(median(each_turn)) if each_turn else ""
        times = (str(len(self.turns)), median_time(self.turns))
        return (self.work, *times, ratio, span(each_turn), peak(self.turns), str(self.answers))


def scalings(works, turns_of_each, answers=Scaling.answers):
    """A row for each size, of which the first is the usual."""
    usual, *others = turns_of_each
    yield Scaling(works[0], usual)
    for work, turns in zip(works[1:], others, strict=True):
        yield Scaling(work, turns, usual, answers)
