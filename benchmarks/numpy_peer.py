"""Upper Kotmale's NPV in plain NumPy, straight from the equations of Morimoto and Hope (2001).

It shares no code with Headpond.
"""

import numpy as np

BLOCK = 2000
PERT = {
    "P0": (0.1, 0.5, 0.9), "phi": (0.04, 0.05, 0.14), "eps": (0, 0.6, 0.9), "RS": (38e3, 42e3, 63e3),
    "PE0": (4100, 4600, 5500), "GC": (0.1, 0.14, 0.15), "a": (0, 0.001, 0.03), "Tc": (5, 6, 10),
    "TCC": (19, 25, 27), "TRE": (0.33, 0.45, 0.5), "alpha": (0.2, 0.7, 0.8), "beta": (0.2, 0.3, 0.5),
    "sigma": (0.1, 0.5, 0.8), "OMC": (1300, 1700, 1800), "gamma": (0.8, 0.98, 1), "BC": (0.06, 1.37, 1.39),
    "BG": (0.004, 1.14, 1.39), "EL": (0.0017, 0.002, 0.0021), "VD": (33, 60, 550), "VM": (0.009, 0.03, 3.3),
}  # fmt: skip
TRIANGULAR = {
    "EO": (10e3, 26e3, 118.5e3), "NT": (80e3, 100e3, 200e3), "f0": (-0.013, 0.018, 0.026),
    "f1": (-0.013, 0.014, 0.026), "f2": (-0.013, 0.011, 0.026), "f3": (-0.013, 0.009, 0.026),
    "DCR": (0.3, 0.8, 1.9), "MCR": (170, 310, 340), "DCR2": (0.32, 0.57, 0.63), "MCR2": (7, 12, 13),
}  # fmt: skip
T = np.arange(71.0)
PERIOD = (np.arange(70) // 20).tolist()


def peer_npv(x: dict[str, np.ndarray]) -> np.ndarray:
    """Billions of rupees, from columns of inputs."""
    build = x["Tc"]

    def triangle(peak: np.ndarray) -> np.ndarray:
        done = T[:11] / build
        return 2 / build * np.maximum(np.minimum(done / peak, (1 - done) / (1 - peak)), 0)

    running = build <= T
    energy = running * (0.404871 * 8766 * x["GC"]) * np.maximum(1 - x["a"] * (T - build), 0)
    price = np.ones_like(energy)
    price[:, 1:] = (1 + np.hstack([x[f"f{k}"] for k in range(4)]))[:, PERIOD].cumprod(axis=1)
    short = x["P0"] * np.exp(-x["phi"] * T)
    clean = (x["gamma"] * x["BC"] + (1 - x["gamma"]) * x["BG"]) / 1e3
    net = energy * (price * (x["PE0"] / 1e6) + short * (x["EO"] / 1e6 - clean) + clean)
    net -= running * (x["GC"] * (x["OMC"] + (x["VD"] * x["DCR2"] + x["VM"] * x["MCR2"]) / build) / 1e3)
    net -= np.minimum(T / build, 1) * (x["EL"] + x["eps"] * x["NT"] * x["RS"] / 1e9)
    accidents = x["GC"] * (x["VD"] * x["DCR"] + x["VM"] * x["MCR"]) / 1e3
    net[:, :11] -= x["TCC"] * triangle(x["alpha"]) + x["TRE"] * triangle(x["beta"])
    net[:, :11] -= accidents * triangle(x["sigma"])
    return net @ 1.05**-T


def npv_and_regression(draws: int) -> tuple[np.ndarray, np.ndarray]:
    """The NPV of each draw, and its standardised regression coefficients on the inputs."""
    rng = np.random.default_rng(1)
    x = {name: rng.triangular(*three, draws) for name, three in TRIANGULAR.items()}
    for name, (low, mode, high) in PERT.items():
        place = (mode - low) / (high - low)
        x[name] = low + (high - low) * rng.beta(1 + 4 * place, 5 - 4 * place, draws)
    blocks = ({name: v[i : i + BLOCK, None] for name, v in x.items()} for i in range(0, draws, BLOCK))
    npv = np.concatenate([peer_npv(block) for block in blocks])
    correlation = np.corrcoef([*x.values(), npv])
    return npv, np.linalg.solve(correlation[:-1, :-1], correlation[:-1, -1])
