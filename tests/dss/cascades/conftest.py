import numpy as np
import pytest
import tomli_w

SEASONS = np.array([240, 330, 200, 100, 55, 25, 18, 13, 12, 13, 18, 30])


@pytest.fixture
def river(tmp_path):
    """Write a synthetic cascade of twelve years: a reservoir, `upper`, above a weir, `lower`.

    Keywords replace a plant's tables or add a plant, and `shared` does the same at the top of the file.
    """
    rng = np.random.default_rng(1)
    upper = np.tile(SEASONS, 12) * np.repeat(rng.lognormal(0, 0.2, 12), 12) * rng.lognormal(0, 0.2, 144)
    local = np.round(0.2 * upper * rng.lognormal(0, 0.5, 144)) - 4
    months = np.datetime64("2001-06") + np.arange(144)
    rows = "".join(f"{m},{a:.3f},{a + b:.3f},{b}\n" for m, a, b in zip(months, upper, local, strict=True))
    (tmp_path / "flows.csv").write_text(f"month,upper,lower,local\n{rows}")
    (tmp_path / "upper.csv").write_text("level_m,area_km2\n500,0\n520,4\n540,12\n580,30\n")
    (tmp_path / "lower.csv").write_text("level_m,area_km2\n470,0\n490,0.2\n510,0.6\n")
    (tmp_path / "land.csv").write_text("level_m,forest\n500,0\n520,4\n540,12\n580,30\n")

    def write(shared=(), **plants):
        keys = {
            "inflows": "natural",
            "design": {"ratios": [1], "wet_months": [6, 7, 8, 9]},
            "inflow": {"file": "flows.csv", "unit": "mcm"},
            "plant": {"efficiency": 0.9},
            "economics": {"draws": 200},
            "plants": {
                "upper": {
                    "downstream": "lower",
                    "site": {"curve": "upper.csv"},
                    "inflow": {"column": "upper"},
                    "design": {"heights_m": [60], "installed_mw": [30]},
                },
                "lower": {
                    "site": {"curve": "lower.csv"},
                    "inflow": {"column": "lower"},
                    "plant": {"tailwater_m": 290},
                    "design": {"heights_m": [20], "installed_mw": [110]},
                },
            },
        } | dict(shared)
        for name, tables in plants.items():
            if tables is None:
                del keys["plants"][name]
            else:
                merged = keys["plants"].get(name, {}) | tables
                keys["plants"][name] = {key: value for key, value in merged.items() if value is not None}
        (tmp_path / "cascade.toml").write_text(tomli_w.dumps(keys))
        return tmp_path / "cascade.toml"

    return write
