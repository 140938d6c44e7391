"""The result of a cascade."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

import pandas as pd

from ...models.operation.performance import Performance
from .appraisal import Appraisal
from .result import NOT_IN_DOCUMENT, Result, Verdict

if TYPE_CHECKING:
    from ..inputs.read import Inputs


@dataclass(frozen=True)
class CriticalPeriod:
    """From full pools to the month in which a little more firm power would fail, under the joint rule."""

    first: str
    last: str
    """It comes before `first` where the drought runs past the record's end, into its start."""
    months: int
    mean_mw: float


@dataclass(frozen=True)
class JointGain:
    """The joint rule beside owners who each run their plant for their own firm power. All by the month."""

    joint_p2_mw: float
    alone_p2_mw: float
    """The firm power of the owners' summed output."""
    own_p2_mw: float
    """The sum of what each holds by itself, on the water that those above let through."""
    natural_p2_mw: float
    """The sum of what each would hold on the natural river, with no other dam."""
    joint_energy_gwh: float
    alone_energy_gwh: float


@dataclass(frozen=True)
class ChosenPlan:
    """The proposed plants of the plan that is described, taken together."""

    label: str
    plans_tried: int
    is_exhaustive: bool
    added_energy_gwh: float | None = None
    added_p2_mw: float | None = None
    cost: float | None = None
    bc_ratio: float | None = None
    npv: float | None = None


@dataclass(frozen=True, kw_only=True)
class CascadeResult(Result):
    """It describes the existing plants together with the proposed ones that are chosen."""

    kind: ClassVar[str] = "cascade"
    csv_files: ClassVar[dict[str, str]] = {
        "plants.csv": "plants",
        "operation.csv": "operation",
        "optimum_operation.csv": "optimum_operation",
        "operator_table.csv": "operator_table",
        "proposals.csv": "proposals",
        "designs.csv": "designs",
        "effects.csv": "effects",
        "bill.csv": "bill",
    }

    verdict: Verdict | None = None
    """On the proposed plants. None where there are none, or they have no costs or no tariff."""
    verdict_reasons: list[str] = field(default_factory=list)
    decisive_warnings: list[str] = field(default_factory=list, repr=False)
    findings: list[str] = field(default_factory=list)
    ranked_by: str
    currency: str | None
    money_scale: float
    bc_threshold: float

    ratio: float
    reliability: float
    """That was asked for."""
    reliability_basis: str
    installed_mw: float
    p1_mw: float
    p2_mw: float
    energy_gwh: float
    net_energy_gwh: float | None
    """These four are the optimum's. Net energy is None where no plant's land use is known."""
    rule_p1_mw: float
    rule_p2_mw: float
    rule_energy_gwh: float
    rule_net_energy_gwh: float | None
    performance: Performance
    """Of the rule. Its volumes are not known, as the same water passes several plants."""

    plants: pd.DataFrame = field(repr=False)
    """From the top of the river. One that is not built has only its name and links."""
    ratios: pd.DataFrame = field(repr=False)
    """What the rule gives at each P1/P2 that was tried."""
    critical_period: CriticalPeriod | None = None
    joint_gain: JointGain | None = None
    operator_table: pd.DataFrame = field(repr=False)
    operation: pd.DataFrame = field(repr=False)
    """By the rule. A plant's inflow is all that reaches it, and its target is its share of the cascade's."""
    optimum_operation: pd.DataFrame = field(repr=False)

    plan: ChosenPlan | None = None
    proposals: pd.DataFrame | None = field(default=None, repr=False)
    """Each proposed plant: as chosen, or else the design that is nearest to being so."""
    designs: pd.DataFrame | None = field(default=None, repr=False)
    """Each design of each proposed plant, with the other plants as chosen."""
    effects: pd.DataFrame | None = field(default=None, repr=False)
    """What each of `proposals` does to each plant."""
    bill: pd.DataFrame | None = field(default=None, repr=False)
    appraisals: dict[str, Appraisal] = field(default_factory=dict, repr=False)
    """Of what each of `proposals` adds, on the same draws."""
    plant_inputs: "Mapping[str, Inputs]" = field(default_factory=dict, repr=False, metadata=NOT_IN_DOCUMENT)
    """Each plant's site, river and prices, for the store to keep."""
