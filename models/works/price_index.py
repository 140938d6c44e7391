"""Bring a US dollar of one year to another, by the US consumer price index.

It is a general index. No construction index that covers the world was found.
"""

FIRST_YEAR = 1980
US_CPI = (
    82.408, 90.925, 96.5, 99.6, 103.883, 107.567, 109.608, 113.625, 118.258, 123.967,
    130.658, 136.192, 140.317, 144.458, 148.225, 152.383, 156.85, 160.517, 163.008, 166.575,
    172.2, 177.067, 179.875, 183.958, 188.883, 195.292, 201.592, 207.342, 215.302, 214.537,
    218.056, 224.939, 229.594, 232.957, 236.736, 237.017, 240.007, 245.12, 251.107, 255.657,
    258.811, 270.97, 292.655, 304.702, 313.689, 321.943,
)  # fmt: skip
"""Yearly means for all urban consumers, with 1982 to 1984 at 100 (US Bureau of Labor Statistics)."""
LAST_YEAR = FIRST_YEAR + len(US_CPI) - 1


def inflation_factor(from_year: int, to_year: int) -> float:
    """What a dollar of `from_year` is in dollars of `to_year`: CPI(to) / CPI(from)."""
    if not (FIRST_YEAR <= from_year <= LAST_YEAR and FIRST_YEAR <= to_year <= LAST_YEAR):
        raise ValueError(f"The index runs from {FIRST_YEAR} to {LAST_YEAR}.")
    return US_CPI[to_year - FIRST_YEAR] / US_CPI[from_year - FIRST_YEAR]
