"""Write the synthetic inflow records of the Magod, Unchalli and cascade examples.

python tools/example_inflows.py data/examples
"""

import sys
from pathlib import Path

import numpy as np

from headpond.models.arrays import Floats
from headpond.models.hydrology.synthetic import FlowModel, draw_inflows, gamma_quantiles

YEARS = 90
SEED = 2
"""Seed 1 draws a rising trend by chance, of which every run of the examples would warn."""
FIRST_MONTH = np.datetime64("1901-06")
JULY, FEBRUARY = 1, 8
MADE_BY = f"# Made by tools/example_inflows.py in Headpond's source, with seed {SEED}.\n"

CASCADE_YEARS = 40
CASCADE_SEASONS = np.array([1.5, 2.7, 2.9, 1.9, 0.9, 0.5, 0.35, 0.25, 0.2, 0.2, 0.25, 0.45])
"""June to May: a monsoon river with some base flow."""

# June to May: the India Meteorological Department's Coastal Karnataka rainfall x 2,080 km2 x 0.16.
MAGOD_MEAN_MCM = np.array([281.4, 372.7, 230.7, 97.0, 58.7, 20.8, 4.3, 0.6, 0.4, 1.5, 9.6, 41.3])
MAGOD_SD_MCM = np.array([65.1, 95.6, 83.3, 49.4, 26.6, 17.9, 8.5, 1.4, 1.5, 2.4, 8.0, 44.0])

MAGOD_NOTE = """\
# SYNTHETIC inflows for the Bedthi at Magod: no gauge measured them, and the dates are only labels.
# Each month has the mean and sd of Coastal Karnataka rainfall x 2,080 km2 x a runoff coefficient of 0.16.
# That gives 1,119 Mm3 a year, where Ramachandra et al. (2001) have 1,125.
"""
UNCHALLI_NOTE = """\
# SYNTHETIC inflows for the Aghnashini at Unchalli: no gauge measured them, and the dates are only labels.
# July and February have the mean and sd in Ramachandra et al. (2001).
# The other months are inferred: those of the Magod example, scaled by the ratio of the two Julys.
"""


def draw(mean_mcm: Floats, sd_mcm: Floats) -> Floats:
    """Independent months, which give Magod's annual coefficient of variation (0.144 against 0.145)."""
    model = FlowModel(np.array(list(map(gamma_quantiles, mean_mcm, sd_mcm))), np.eye(12))
    flows = draw_inflows(model, 1, YEARS, SEED, stratify=True).reshape(YEARS, 12)
    return (flows * mean_mcm / flows.mean(axis=0)).ravel()


def write(folder: Path, note: str, flows: Floats) -> None:
    rows = "".join(f"{FIRST_MONTH + step},{flow:.2f}\n" for step, flow in enumerate(flows))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "inflow.csv").write_text(f"{note}{MADE_BY}month,inflow_mcm\n{rows}", newline="\n")


def write_cascade(folder: Path) -> None:
    """Wet and dry years are shared, and each reach varies a little by itself."""
    generator, years = np.random.default_rng(SEED), CASCADE_YEARS
    shared = np.tile(CASCADE_SEASONS, years) * np.repeat(generator.lognormal(0, 0.2, years), 12)
    shared *= generator.lognormal(0, 0.2, 12 * years)
    highland, gorge, eastfork, ford = (
        mean_m3s * shared / shared.mean() * generator.lognormal(0, 0.1, 12 * years)
        for mean_m3s in (38, 7, 20, 9)
    )
    natural_m3s = np.column_stack([highland, highland + gorge, eastfork, highland + gorge + eastfork + ford])
    rows = "".join(
        f"{np.datetime64('1981-06') + step},{','.join(f'{flow:.1f}' for flow in flows)}\n"
        for step, flows in enumerate(natural_m3s)
    )
    note = "# SYNTHETIC natural flows in m3/s: no gauge measured them, and the dates are only labels.\n"
    text = f"{note}{MADE_BY}month,Highland,Gorge,Eastfork,Ford\n{rows}"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "flows.csv").write_text(text, newline="\n")


def main(examples: Path) -> None:
    for name in ("magod", "magod-paper"):
        write(examples / name, MAGOD_NOTE, draw(MAGOD_MEAN_MCM, MAGOD_SD_MCM))
    scale = 442 / MAGOD_MEAN_MCM[JULY]
    mean, sd = MAGOD_MEAN_MCM * scale, MAGOD_SD_MCM * scale
    sd[JULY], mean[FEBRUARY], sd[FEBRUARY] = 91, 0.19, 0.74
    write(examples / "unchalli", UNCHALLI_NOTE, draw(mean, sd))
    write_cascade(examples / "cascade")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
