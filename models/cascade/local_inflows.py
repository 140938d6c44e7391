"""The water that joins the river between one dam and the next."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..operation.links import Links
from ..reservoir.steps import TimeSteps


def local_steps(natural: Mapping[str, TimeSteps], links: Links) -> dict[str, TimeSteps]:
    """Each plant's steps with its local inflow: its natural inflow, less those of the dams next above it.

    An environmental flow that follows the inflow follows the natural river, not the dams' releases.
    """
    return {
        name: replace(
            steps,
            inflow_mcm=steps.inflow_mcm - sum(natural[upper].inflow_mcm for upper in links.upstream_of(name)),
            fixed_environmental_mcm=steps.environmental_mcm,
            environmental_share=np.zeros(len(steps)),
        )
        for name, steps in natural.items()
    }
