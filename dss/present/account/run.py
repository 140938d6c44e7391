"""The account of a run."""

from collections.abc import Iterator
from dataclasses import replace

from ...figures import energy, figure, percent, plural, power
from ...results.fields.designs import DESIGN
from ...results.fields.documents import RUN
from ...results.fields.site import SEDIMENT_BY_YEAR
from ...results.result import Document, Row
from ..charts import designs as charts
from ..selection import appraisal_of, energy_key, is_net, is_rejected, is_uncertain
from . import key_figures
from .appraisal import money_section
from .designs import design_title, designs_table
from .emissions import design_emissions
from .flows import river_section
from .operation import RELIABILITY, operation_section
from .parts import Account, AccountSection, FigureList, KeyFigure, account, section
from .summary import run_summary
from .survey import site_section
from .tables import figure_list, key_figure
from .works import waterway_figure, works_section

CHARTS = (charts.energy_by_height, charts.unit_cost_by_height, charts.bc_by_height, charts.trade_off)


def run_account(document: Document) -> Account:
    best = document["best"]
    subject = f"{plural(len(document['designs']), 'design')} ranked by {document['ranked_by']}"
    title = "Why this design" if best and not is_rejected(document) else "The designs tried"
    designs = section(document, "designs", title, CHARTS, [designs_table(document)], document["reasons"])
    if not best:
        sections = [designs, site_section(document), river_section(document)]
        headline = "No design meets the study's requirements"
        return account(document, subject, headline, sections, findings=document["findings"])
    dam = f"a dam of {best['height_m']:g} m with {power(best['installed_mw'])} of turbines"
    headline = f"{design_title(document)} is {dam}"
    if is_rejected(document):
        headline = f"The figures that follow are for the design that leads on {document['ranked_by']}, {dam}"
    if best["bc_ratio"] is not None and "verdict" not in document:
        side = "and it meets" if best["bc_ratio"] >= document["bc_threshold"] else "but it fails"
        headline += f", {side} the benefit-cost test"
    sections = [
        designs,
        site_section(document, _site_figures(document), _terrain_error(document)),
        works_section(document),
        river_section(document),
        _operation_section(document, best),
        money_section(document),
    ]
    figures = design_figures(document, best)
    findings = document["findings"][len(document.get("verdict_reasons", ())) :]
    told = account(document, subject, headline, sections, key_figures.not_brief(figures), findings=findings)
    return replace(told, summary=run_summary(document, figures))


def design_figures(document: Document, design: Row) -> list[KeyFigure]:
    rule = design["rule"]
    if rule and document["energy_basis"] != "rule":
        rule = "optimum"
    return [
        key_figures.dam_height(design),
        key_figures.operating_rule(rule),
        key_figures.installed_power(design),
        _energy(document, design),
        *filter(None, [waterway_figure(design)]),
        key_figures.land_under_water(design),
        key_figures.levelised_cost(document, design),
        key_figures.benefit_cost_ratio(document, design["bc_ratio"]),
        _chance_of_loss(document, design),
    ]


def _energy(document: Document, design: Row) -> KeyFigure:
    key, label = energy_key(document, net=False), "Energy a year"
    if design[key] is None:
        return KeyFigure(key, label, key_figures.UNKNOWN)
    note = "gross: the land use is not known"
    if is_net(document):
        note = f"{energy(design[energy_key(document, net=True)])} net of biomass drowned"
    return KeyFigure(key, label, energy(design[key]), note, design[key])


def _chance_of_loss(document: Document, design: Row) -> KeyFigure:
    """Only the leading designs are appraised on the draws."""
    note = key_figures.NEEDS_MONEY
    if design["npv"] is not None:
        note = f"expected NPV {key_figures.sum_text(document, design['npv'])}"
    if design["recommended"] and is_uncertain(appraisal_of(document)):
        return key_figures.chance_of_loss(document["appraisal"]["probability_of_loss"], note)
    for other in document["appraised_designs"] or ():
        if other["npv_sd"] and all(
            other[key] == design[key] for key in ("label", "height_m", "installed_mw")
        ):
            return key_figures.chance_of_loss(other["probability_of_loss"], note)
    return key_figures.chance_of_loss(None, note)


def _terrain_error(document: Document) -> Iterator[str]:
    if shares := document["terrain_energy_shares"]:
        yield (
            f"The terrain's error puts the energy between {percent(min(shares), 1)} and "
            f"{percent(max(shares), 1)} of the figure given."
        )


def _site_figures(document: Document) -> Iterator[FigureList | None]:
    keys = [key for key in RUN["flood"].parts if key != "source"]
    detail = set(keys) - {"peak_inflow_m3s", "surcharge_m"}
    if flood := figure_list(document, RUN["flood"], document["flood"], keys, detail=detail):
        crest = key_figure(document, DESIGN, document["best"], "crest_height_m")
        yield replace(flood, figures=[*flood.figures, crest])
    yield _sediment(document)
    yield design_emissions(document, document["best"])
    keys = ["electricity_demand_gwh", "demand_met_share", "spared_fuelwood_share", "hydro_plus_biomass_gwh"]
    yield figure_list(document, RUN["region"], document["region"], keys, detail=["electricity_demand_gwh"])


def _sediment(document: Document) -> FigureList | None:
    sediment, keys = document["sediment"], ["yield_mcm", "trap_efficiency", "life_years"]
    listed = figure_list(document, RUN["sediment"], sediment, keys, detail=["yield_mcm"])
    if listed is None or not sediment["by_year"]:
        return listed
    last = sediment["by_year"][-1]
    when = f"in year {last['year']}"
    left = [key_figure(document, SEDIMENT_BY_YEAR, last, "energy_share", when)]
    if document["performance"]["firm_energy_gwh"] and last.get("firm_energy_share") is not None:
        left.append(key_figure(document, SEDIMENT_BY_YEAR, last, "firm_energy_share", when, brief=False))
    return replace(listed, figures=[*listed.figures, *left])


def _operation_section(document: Document, best: Row) -> AccountSection:
    performance = document["performance"]
    keys = ["dependable_energy_gwh", "dry_energy_share", "spill_mcm", "loss_mcm"]
    if performance["firm_energy_gwh"]:
        keys = [*RELIABILITY, *keys]
    on_record = figure_list(document, RUN["performance"], performance, keys, detail=keys)

    keys = ["records", "energy_mean_gwh", "reliability_mean", "share_of_records_reliable"]
    keys += ["p2_low_mw", "p2_high_mw"]
    # The oldest stores lack the optimum's firm power.
    is_firm = key_figures.has_firm_power(best) or best.get("optimum_p1_mw") or best.get("optimum_p2_mw")
    detail = ["share_of_records_reliable"] if is_firm else keys
    synthetic = figure_list(document, RUN["synthetic"], document["synthetic"], keys, detail=detail)
    return operation_section(document, best["rule"], [on_record, synthetic], _plant_sentences(document, best))


def _plant_sentences(document: Document, best: Row) -> Iterator[str]:
    turbines = f"{best['turbine'].capitalize()} turbines" if best["turbine"] else "The turbines"
    flow, head = figure(best["design_flow_m3s"]), figure(best["rated_head_m"])
    yield f"{turbines} take {flow} m3/s at {head} m of net head."
    lost_gwh = best["daily_loss_gwh"]
    if lost_gwh is None:
        return
    monthly_gwh = best["rule_energy_gwh"] + lost_gwh
    share = percent(abs(lost_gwh) / monthly_gwh if monthly_gwh else None, 1)
    side = "less" if lost_gwh >= 0 else "more"
    used = "That figure is used." if document["energy_basis"] == "rule" else "The optimum knows only months."
    yield (
        f"On the record's own, shorter steps the rule makes {energy(abs(lost_gwh))} a year ({share}) {side} "
        f"than monthly steps suggest. {used}"
    )
