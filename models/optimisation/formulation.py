"""The linear programme of a system of reservoirs: the one statement of it, which both solvers read.

Each function adds one family of equations. Water is in Mm3 a month and energy in GWh a month. Components with
a unit in their name, and the slopes and rates, are parameters: problem.py describes them.

To add a family, write its function and call it from `formulate`. Any Pyomo will do. A family stays on the
fast path if it is declared as these are and says the same of every month: see tiling.py.
"""

from collections.abc import Mapping, Sequence

from .model import MAXIMISE, Model, Month, Term
from .peaking import add_load_blocks
from .problem import JointFirm, Parameters, Problem


def formulate(m: Model, problem: Problem) -> None:
    """Hold the firm deliveries, and make the most energy, or with prices the most revenue."""
    dams = add_schemes(m, problem)
    if problem.joint_firm:
        add_joint_firm_power(m, dams, problem.joint_firm)
    else:
        for dam in dams:
            add_firm_energy(dam)
    if problem.dry_share:
        add_dry_season_share(m, dams, problem.dry_share)
    peaking_dams = []
    for name, dam in blocks_of(m, problem).items():
        if problem.parameters[name].block_share is not None:
            add_load_blocks(dam, problem.parameters[name])
            peaking_dams.append(dam)
    add_objective(m, dams, peaking_dams, seeks_firm_power=problem.joint_firm is not None)


def add_schemes(m: Model, problem: Problem) -> list[Model]:
    """The physics of every scheme, joined by the river."""
    system = problem.system
    if problem.has_blocks:
        m.add_blocks(system.links.names)
    dams = blocks_of(m, problem)
    for name, dam in dams.items():
        parameters = problem.parameters[name]
        dam.add_parameters(parameters)
        add_storage(dam, parameters)
        add_losses(dam)
        add_turbine_flow(dam)
        add_releases(dam)
        if parameters.least_turbine_mcm is not None:
            add_least_turbine_flow(dam)
    for name, dam in dams.items():
        below = system.pool_below(name)
        add_energy(dam, None if below is None else dams[below])
        upstream = [dams[upper] for upper in system.links.upstream_of(name)]
        add_continuity(dam, upstream, [dams[upper] for upper in system.links.discharging_into(name)])
        if problem.parameters[name].minimum_release_mcm is not None:
            add_minimum_release(dam)
    return list(dams.values())


def blocks_of(m: Model, problem: Problem) -> Mapping[str, Model]:
    """Where each scheme's components are, by its name."""
    if not problem.has_blocks:
        return dict.fromkeys(problem.system.schemes, m)
    return dict(m.schemes)


def add_storage(dam: Model, parameters: Parameters) -> None:
    """Storage at each month's end, within its limits, and at its start and middle.

        lowest[t] <= storage[t] <= highest[t]
        opening_storage[t] = storage[t-1]
        mean_storage[t] = (opening_storage[t] + storage[t]) / 2

    The first month opens with `start_mcm`, and the last may then end anywhere. Without it the record is
    cyclic: it opens with the storage that it ends with, so no water is borrowed.
    """
    dam.add_variable("storage", lambda t: (dam.lowest_mcm[t], dam.highest_mcm[t]), "Mm3 at the month's end")

    @dam.Expression(dam.months, doc="Mm3 at the month's start")
    def opening_storage(dam: Model, t: Month) -> Term:
        if parameters.start_mcm is not None and t == 0:
            return dam.start_mcm
        return dam.storage[dam.months.prevw(t)]

    @dam.Expression(dam.months, doc="Mm3")
    def mean_storage(dam: Model, t: Month) -> Term:
        return 0.5 * (dam.opening_storage[t] + dam.storage[t])


def add_losses(dam: Model) -> None:
    """Evaporation, seepage and rain, each on its tangent at the simulated path.

    loss[t] = intercept[t] + slope[t] mean_storage[t]
    """

    @dam.Expression(dam.months, doc="Mm3")
    def evaporation(dam: Model, t: Month) -> Term:
        return dam.evaporation_intercept_mcm[t] + dam.evaporation_slope[t] * dam.mean_storage[t]

    @dam.Expression(dam.months, doc="Mm3")
    def seepage(dam: Model, t: Month) -> Term:
        return dam.seepage_intercept_mcm[t] + dam.seepage_slope[t] * dam.mean_storage[t]

    @dam.Expression(dam.months, doc="Mm3 that fall on the reservoir")
    def rain(dam: Model, t: Month) -> Term:
        return dam.rain_intercept_mcm[t] + dam.rain_slope[t] * dam.mean_storage[t]


def add_turbine_flow(dam: Model) -> None:
    """Turbine flow, in two parts that meet at the turbines' best point.

    turbine[t] = efficient[t] + extra[t]
    0 <= efficient[t] <= efficient_mcm[t]
    0 <= extra[t] <= extra_mcm[t]
    """
    dam.add_variable("efficient", lambda t: (0, dam.efficient_mcm[t]), "Mm3 up to the best point")
    dam.add_variable("extra", lambda t: (0, dam.extra_mcm[t]), "Mm3 beyond the best point")

    @dam.Expression(dam.months, doc="Mm3")
    def turbine(dam: Model, t: Month) -> Term:
        return dam.efficient[t] + dam.extra[t]


def add_least_turbine_flow(dam: Model) -> None:
    """A weir's turbines stop below some flow.

    turbine[t] >= least_turbine_mcm[t]
    """

    @dam.Constraint(dam.months)
    def least_turbine_flow(dam: Model, t: Month) -> Term:
        return dam.turbine[t] >= dam.least_turbine_mcm[t]


def add_releases(dam: Model) -> None:
    """The water that bypasses the turbines.

    mandatory_release[t] = environmental_flow[t] + withdrawal[t]
    spill[t] >= 0
    """
    dam.add_variable("spill", lambda t: (0, None), "Mm3")

    @dam.Expression(dam.months, doc="Mm3 released before any power is made")
    def mandatory_release(dam: Model, t: Month) -> Term:
        return dam.environmental_flow_mcm[t] + dam.withdrawal_mcm[t]


def outflow(dam: Model, t: Month) -> Term:
    """What reaches the river below a scheme. Withdrawals and seepage do not.

    outflow[t] = turbine[t] + spill[t] + environmental_flow[t]
    """
    return dam.turbine[t] + dam.spill[t] + dam.environmental_flow_mcm[t]


def add_continuity(dam: Model, upstream: Sequence[Model], discharging: Sequence[Model]) -> None:
    """Continuity: the water balance of each month. The closure is what the simulated path leaves over.

    storage[t] = opening_storage[t] + inflow[t] + from_above[t] + rain[t]
                 - evaporation[t] - seepage[t] - mandatory_release[t] - turbine[t] - spill[t] + closure[t]
    from_above[t] = spill[t] + environmental_flow[t] of the schemes upstream
                    + turbine[t] of the schemes that discharge here
    """

    @dam.Constraint(dam.months)
    def continuity(dam: Model, t: Month) -> Term:
        by_river = sum(upper.spill[t] + upper.environmental_flow_mcm[t] for upper in upstream)
        inflow = dam.inflow_mcm[t] + by_river + sum(upper.turbine[t] for upper in discharging)
        losses = dam.evaporation[t] + dam.seepage[t] - dam.rain[t]
        releases = dam.mandatory_release[t] + dam.turbine[t] + dam.spill[t]
        stored = dam.storage[t] - dam.opening_storage[t]
        return stored + losses + releases - inflow == dam.closure_mcm[t]


def add_minimum_release(dam: Model) -> None:
    """The river below has its minimum release, by whichever way the water leaves.

    outflow[t] >= minimum_release_mcm[t]
    """

    @dam.Constraint(dam.months)
    def minimum_release(dam: Model, t: Month) -> Term:
        return outflow(dam, t) >= dam.minimum_release_mcm[t]


def add_energy(dam: Model, below: Model | None) -> None:
    """Energy, linear in turbine flow at the path's head, and in head at the path's turbine flow.

    energy[t] = rate[t] efficient[t] + extra_rate[t] extra[t] + head_gain[t] mean_storage[t] + offset[t]
                - backwater_loss[t] opening_storage[t] of the pool below
    """

    @dam.Expression(dam.months, doc="GWh")
    def energy(dam: Model, t: Month) -> Term:
        from_flow = dam.rate[t] * dam.efficient[t] + dam.extra_rate[t] * dam.extra[t]
        from_head = dam.head_gain[t] * dam.mean_storage[t]
        if below is not None:
            from_head -= dam.backwater_loss[t] * below.opening_storage[t]
        return from_flow + from_head + dam.energy_offset[t]


def add_firm_energy(dam: Model) -> None:
    """Firm power, and the months in which it fails, are those of the standard rule.

    energy[t] >= firm_gwh[t]
    """

    @dam.Constraint(dam.months)
    def firm(dam: Model, t: Month) -> Term:
        return dam.energy[t] >= dam.firm_gwh[t]


def add_joint_firm_power(m: Model, dams: Sequence[Model], terms: JointFirm) -> None:
    """The plants together meet a target in proportion to P2, as far as the joint rule meets its own.

    sum of energy[t] >= share_met[t] gwh_per_firm_mw[t] p2
    0 <= p2 <= most_p2_mw
    """
    m.add_parameters(terms)
    m.add_single_variable("p2", (0, m.most_p2_mw), "MW of firm power in the dry season")

    @m.Constraint(m.months)
    def firm(m: Model, t: Month) -> Term:
        return sum(dam.energy[t] for dam in dams) >= m.share_met[t] * m.gwh_per_firm_mw[t] * m.p2


def add_dry_season_share(m: Model, dams: Sequence[Model], share: float) -> None:
    """The dry season has at least a share s of the energy.

    sum over t of (is_dry[t] - s) energy[t] >= 0
    """

    def above_share(t: Month) -> Term:
        return sum((1 - dam.is_wet[t] - share) * dam.energy[t] for dam in dams)

    @m.Constraint()
    def dry_share(m: Model) -> Term:
        return m.total(above_share) >= 0


def add_objective(
    m: Model, dams: Sequence[Model], peaking_dams: Sequence[Model] = (), seeks_firm_power: bool = False
) -> None:
    """The worth of the energy. The biomass lost is fixed by the height, so this ranks net energy too.

    maximise the sum over t of price[t] energy[t] + peaking_gain[t] + hold_bonus[t] storage[t]

    A cascade adds firm_weight gwh_per_firm_mw[t] p2, with a weight so large that firm power comes first.
    """

    def worth(t: Month) -> Term:
        steady = sum(dam.price[t] * dam.energy[t] + dam.hold_bonus[t] * dam.storage[t] for dam in dams)
        if seeks_firm_power:
            steady += m.firm_weight * m.gwh_per_firm_mw[t] * m.p2
        return sum((dam.peaking_gain[t] for dam in peaking_dams), start=steady)

    @m.Objective(sense=MAXIMISE)
    def objective(m: Model) -> Term:
        return m.total(worth)
