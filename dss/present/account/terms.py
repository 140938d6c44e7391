"""The words of a report that a board may not know."""

from ...results.result import Document
from ..selection import appraisal_of

DAM = {
    "Dam height": "runs from the river bed to full supply level, that of a full pool. The crest is higher.",
}
SITE = {"A saddle dam": "closes a dip in the pool's rim, where water would otherwise escape."}
PLANT = {
    "Firm power": "is the mean power that the plant can promise: P1 in the wet season and P2 in the dry.",
    "The ratio": "is P1 over P2. A higher one makes more in the wet season, and needs less storage.",
    "Perfect foresight": "is operation that knows every future inflow. Real rules are measured against it.",
}
ENERGY = {
    "Net energy": "is the plant's energy less the electricity that the flooded land's growth could give."
}
MONEY = {
    "NPV,": "net present value, is benefits less costs, discounted to the start. Below zero is a loss.",
    "B/C": "is the ratio of present values: discounted benefits over discounted costs. At 1 they are equal.",
    "LCOE,": "the levelised cost, is the present value of the costs over that of the energy.",
    "A draw": "is one possible future, with each uncertain input taken at random from its range.",
}
LOAN = {
    "Debt cover (DSCR)": "is a year's cash after running costs, royalty and tax, over the loan's payment.",
    "Money of the day": "includes inflation. The NPV does not, so the two kinds of sum cannot be compared.",
}
SWEEP = {
    "Regret": "is what a design gives up in a scenario, against the best design for that scenario.",
    "The most robust design": "passes in the most scenarios, and among those has the least regret at worst.",
}
BASIN = {
    "Screening": "estimates each scheme from the DEM and a typical valley. A site's own study is closer.",
    "A bypassed reach": "runs from a dam to its powerhouse, with only the environmental flow and spill.",
    "The connectivity index": "is the chance in 100 that no dam parts two points of one river network.",
}
CASCADE = {
    "The critical period": "runs from full pools to the month in which a little more firm power would fail.",
    "Active storage": "lies between the minimum operating level and full supply level.",
    "The natural river": "is the flow that there would be with no dams.",
    "Backwater": "is the rise of a plant's tailwater by the pool below it.",
}


def terms(document: Document) -> dict[str, str]:
    kind = document["kind"]
    if kind == "sites":
        return BASIN | DAM | ENERGY | {term: MONEY[term] for term in ("NPV,", "B/C", "LCOE,")}
    designs = kind in ("run", "cascade") or bool(document.get("robustness"))
    appraisals = list(document.get("appraisals", {}).values())
    groups = (
        (DAM, designs or kind in ("survey", "compare")),
        (SITE, document.get("profile")),
        (PLANT, designs or kind == "compare"),
        (CASCADE, kind == "cascade"),
        (ENERGY, "net energy" in (document.get("ranked_by"), document.get("metric_name"))),
        (MONEY, kind in ("appraise", "sweep") or document.get("appraisal") or appraisals),
        (LOAN, any(each.get("loan") for each in (appraisal_of(document), *appraisals))),
        (SWEEP, document.get("robustness")),
    )
    return {term: meaning for group, used in groups if used for term, meaning in group.items()}
