"""The load blocks of the linear programme: each month's turbine flow, shared among the hours of its days.

These families are added only where prices vary within the day. `block_share` is a block's share of the time.
"""

from .model import Block, Model, Month, Term
from .problem import Parameters

FAMILIES = frozenset({"block_total", "pondage", "block_minimum_release"})


def add_load_blocks(dam: Model, parameters: Parameters) -> None:
    add_block_flows(dam)
    if parameters.pondage_mcm is not None:
        add_pondage(dam)
    if parameters.minimum_release_mcm is not None:
        add_block_minimum_release(dam)
    add_peaking_gain(dam)


def add_block_flows(dam: Model) -> None:
    """The blocks share the month's turbine flow, each within the turbines.

    sum over b of block_turbine[t, b] = turbine[t]
    0 <= block_turbine[t, b] <= block_share[t, b] (efficient_mcm[t] + extra_mcm[t])
    """

    def limits(t: Month, b: Block) -> tuple[Term, Term]:
        return 0, dam.block_share[t, b] * (dam.efficient_mcm[t] + dam.extra_mcm[t])

    dam.add_block_variable("block_turbine", limits, "Mm3 turbined in this block, over the month")

    @dam.Constraint(dam.months)
    def block_total(dam: Model, t: Month) -> Term:
        return sum(dam.block_turbine[t, b] for b in dam.blocks) == dam.turbine[t]


def add_pondage(dam: Model) -> None:
    """The pond holds back a steady flow for the dearer blocks. The day's first block follows its last.

    pond[t, b] = pond[t, b-1] + block_share[t, b] turbine[t] - block_turbine[t, b]
    0 <= pond[t, b] <= pondage_mcm[t]
    """
    doc = "Mm3 held back at the block's end, summed over the month's days"
    dam.add_block_variable("pond", lambda t, b: (0, dam.pondage_mcm[t]), doc)

    @dam.Constraint(dam.months, dam.blocks)
    def pondage(dam: Model, t: Month, b: Block) -> Term:
        held_back = dam.block_share[t, b] * dam.turbine[t] - dam.block_turbine[t, b]
        return dam.pond[t, b] == dam.pond[t, (b - 1) % len(dam.blocks)] + held_back


def add_block_minimum_release(dam: Model) -> None:
    """The river has its minimum release in every block. Spill and the environmental flow are steady.

    block_turbine[t, b] >= block_share[t, b] (minimum_release_mcm[t] - spill[t] - environmental_flow[t])
    """

    @dam.Constraint(dam.months, dam.blocks)
    def block_minimum_release(dam: Model, t: Month, b: Block) -> Term:
        from_turbines = dam.minimum_release_mcm[t] - dam.spill[t] - dam.environmental_flow_mcm[t]
        return dam.block_turbine[t, b] >= dam.block_share[t, b] * from_turbines


def add_peaking_gain(dam: Model) -> None:
    """What the month earns beyond a steady flow, in GWh at the year's mean price.

    peaking_gain[t] = rate[t] x the sum over b of block_premium[t, b] block_turbine[t, b]
                      + peaking_head_gain[t] mean_storage[t] + peaking_offset[t]
    """

    @dam.Expression(dam.months, doc="GWh at the mean price")
    def peaking_gain(dam: Model, t: Month) -> Term:
        from_timing = dam.rate[t] * sum(dam.block_premium[t, b] * dam.block_turbine[t, b] for b in dam.blocks)
        return from_timing + dam.peaking_head_gain[t] * dam.mean_storage[t] + dam.peaking_offset[t]
