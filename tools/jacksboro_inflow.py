"""Write the synthetic inflow record of the Jacksboro example.

python tools/jacksboro_inflow.py data/examples/jacksboro/inflow.csv
"""

import sys
from pathlib import Path

import numpy as np

YEARS = 40
CATCHMENT_KM2 = 72
RUNOFF_MM = np.array([80, 85, 90, 70, 50, 25, 20, 12, 10, 13, 35, 70])
"""Made up, January first: a humid upland with a wet winter and a dry autumn."""
NOTE = f"""\
# SYNTHETIC inflows: no gauge measured them, and the dates are only labels.
# They are random draws about an assumed {RUNOFF_MM.sum()} mm of runoff a year from {CATCHMENT_KM2} km2.
# Made by tools/jacksboro_inflow.py in Headpond's source, with seed 1.
"""


def main(path: Path) -> None:
    random = np.random.default_rng(1)
    factors = random.lognormal(0, 0.18, (YEARS, 1)) * random.lognormal(0, 0.4, (YEARS, 12))
    flows_mcm = factors / factors.mean(axis=0) * np.roll(RUNOFF_MM, 1) * CATCHMENT_KM2 / 1000
    rows = "".join(f"{np.datetime64('1980-12') + n},{flow:.3f}\n" for n, flow in enumerate(flows_mcm.ravel()))
    path.write_text(f"{NOTE}month,inflow_mcm\n{rows}", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
