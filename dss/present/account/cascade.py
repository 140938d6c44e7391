"""The account of a cascade."""

from collections.abc import Iterator
from dataclasses import replace

from ...figures import energy, month_and_year, percent, plural, power
from ...results.fields.cascade import CASCADE, PLANTS
from ...results.result import Document
from ..selection import is_rejected
from . import key_figures
from .cascade_plants import joint_section, plants_section, short_plants_table
from .cascade_proposals import appraisal_sections, proposal_risks, proposals_section
from .cascade_rule import rule_section
from .parts import Account, FigureList, KeyFigure, RunSummary, account
from .summary import weighty_warnings


def cascade_account(document: Document) -> Account:
    # After the verdict, the findings open with what the cascade makes.
    output, *findings = document["findings"][len(document["verdict_reasons"]) :]
    findings = [*proposal_risks(document), *findings]
    subject = f"A cascade of {plural(len(document['plants']), 'plant')}"
    if proposals := document["proposals"]:
        subject += f", {len(proposals)} proposed; plans ranked by {document['ranked_by']}"
    sections = [
        proposals_section(document),
        plants_section(document),
        joint_section(document),
        rule_section(document),
        *appraisal_sections(document),
    ]
    figures = list(_key_figures(document))
    told = account(
        document, subject, output.removesuffix("."), sections, key_figures.not_brief(figures), (), findings
    )
    return replace(
        told, summary=_summary(document, output, findings, figures), is_by_plant=len(document["plants"]) > 1
    )


def _summary(document: Document, output: str, findings: list[str], figures: list[KeyFigure]) -> RunSummary:
    """With no verdict, no warning is known to be decisive, so as many are shown as there is room for."""
    decisive = document["decisive_warnings"] if document["proposals"] else document["warnings"]
    warnings = weighty_warnings(document, decisive)
    said_in_findings = ("critical_period", "joint_gain")
    return RunSummary(
        verdict=document["verdict_reasons"] or [output],
        figures=FigureList(
            _described(document), [each for each in figures if each.key not in said_in_findings]
        ),
        sentences=[],
        table=short_plants_table(document),
        warnings=warnings,
        warnings_left_out=len(document["warnings"]) - len(warnings),
        findings=findings,
    )


def _described(document: Document) -> str:
    if not document["proposals"]:
        return "The cascade"
    if not any(row["built"] for row in document["proposals"]):
        return "The cascade as it stands"
    if is_rejected(document):
        return f"The plan that leads on {document['ranked_by']} ({document['plan']['label']})"
    return "The cascade as planned"


def _key_figures(document: Document) -> Iterator[KeyFigure]:
    count = sum(row["built"] for row in document["plants"])
    installed_mw, rule_gwh = document["installed_mw"], document["rule_energy_gwh"]
    label = PLANTS["installed_mw"].label
    yield KeyFigure("installed_mw", label, power(installed_mw), f"in {plural(count, 'plant')}", installed_mw)
    note = f"{energy(document['energy_gwh'])} with foresight"
    yield KeyFigure("rule_energy_gwh", "Energy a year", energy(rule_gwh), note, rule_gwh)
    yield from _firm_power(document)
    if period := document["critical_period"]:
        span = f"{month_and_year(period['first'])} to {month_and_year(period['last'])}"
        label, months = CASCADE["critical_period"].label, period["months"]
        yield KeyFigure("critical_period", label, plural(months, "month"), span, months)
    if gain := document["joint_gain"]:
        gain_mw = gain["joint_p2_mw"] - gain["alone_p2_mw"]
        note = f"against the {power(gain['alone_p2_mw'])} of owners acting alone"
        yield KeyFigure("joint_gain", "Firm power gained jointly", power(gain_mw), note, gain_mw)
    if (plan := document["plan"]) and plan["cost"] is not None:
        cost = key_figures.sum_text(document, plan["cost"])
        note = f"for {energy(plan['added_energy_gwh'])} a year"
        yield KeyFigure("cost", "Capital cost of the plan", cost, note, plan["cost"])
        yield key_figures.benefit_cost_ratio(document, plan["bc_ratio"])


def _firm_power(document: Document) -> Iterator[KeyFigure]:
    p1_mw, p2_mw = document["rule_p1_mw"], document["rule_p2_mw"]
    label, note = "Firm power", f"{power(document['p2_mw'])} with foresight"
    if p1_mw != p2_mw:
        label, note = "Dry-season firm power", f"{note}; {power(p1_mw)} in the wet season"
    yield KeyFigure("rule_p2_mw", label, power(p2_mw), note, p2_mw)
    if p1_mw or p2_mw:
        years, months = (document["performance"][f"{each}_reliability"] for each in ("annual", "monthly"))
        text, note = f"{_share(years)} of years", f"{_share(months)} of months"
        yield KeyFigure("annual_reliability", key_figures.FIRM_POWER_MET, text, note, years)


def _share(share: float) -> str:
    return percent(share, int(round(100 * share, 6) % 1 > 0))
