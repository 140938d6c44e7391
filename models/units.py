"""Physical constants, and the factors between units."""

GRAVITY_M_S2 = 9.81

DAYS_PER_YEAR = 365.25
HOURS_PER_YEAR = 24 * DAYS_PER_YEAR

FOOT_M = 0.3048
HA_PER_KM2 = 100
KWH_PER_GWH = 1e6
GWH_PER_MW_YEAR = HOURS_PER_YEAR / 1000
MCM_PER_M3S_HOUR = 0.0036
"""Million cubic metres that a flow of 1 m3/s brings in an hour."""
GWH_PER_MCM_M = GRAVITY_M_S2 / 3600
"""The energy of a million cubic metres of water that falls one metre."""
MCM_PER_M3S_DAY = 0.0864
"""Million cubic metres that a flow of 1 m3/s brings in a day."""
MCM_PER_MM_KM2 = 1e-3
"""Million cubic metres in a millimetre of water over a square kilometre."""
KW_PER_MW = 1000
KWH_PER_MWH = 1000
MWH_PER_GWH = 1000
MW_PER_GW = 1000
