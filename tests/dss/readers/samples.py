"""A synthetic river and rain gauge, as agencies and people write them. The fuzz starts from these too."""

import calendar

import pandas as pd

M3S = [4, 3, 3, 6, 12, 40, 90, 70, 35, 14, 8, 5]
MM_A_DAY = [0.3, 0.5, 1.2, 2.5, 6, 11, 15, 13, 9, 4, 1, 0.4]
YEARS = (2001, 2002)
MONTHS = pd.date_range("2001-01", "2002-12", freq="MS")
DAYS = pd.date_range("2001-01-01", "2002-12-31")
MONTH_ENDS = MONTHS + pd.offsets.MonthEnd()
NAMES = [name.upper() for name in calendar.month_abbr[1:]]
MM = [rate * days for rate, days in zip(MM_A_DAY, calendar.mdays[1:], strict=True)]
MCM = [rate * days * 0.0864 for rate, days in zip(M3S, calendar.mdays[1:], strict=True)]


def lines(opening, row, dates=DAYS, values=M3S, factor=1):
    rows = [row.format(d=date, v=round(values[date.month - 1] * factor, 12)) for date in dates]
    return [*opening.splitlines(), *rows]


def with_commas(rows):
    """Decimal commas, in the last cell."""
    return [row.rpartition(";")[0] + ";" + row.rpartition(";")[2].replace(".", ",") for row in rows]


def by_month(opening, values, factor=1, before="", after=""):
    cells = ",".join(f"{value * factor:.8g}" for value in values)
    return [*opening.splitlines(), *(f"{before}{year},{cells}{after}" for year in YEARS)]


def ana(name="Vazao", values=M3S):
    days = [f"{name}{day:02}" for day in range(1, 32)]
    header = ["EstacaoCodigo;NivelConsistencia;Data;Hora;Maxima;Media", *days, *(f"{d}Status" for d in days)]

    def row(month, level, factor):
        value = f"{values[month.month - 1] * factor:.3f}".replace(".", ",")
        cells = [value if day <= month.days_in_month else "" for day in range(1, 32)]
        return ";".join([f"10000001;{level};{month:%d/%m/%Y};;{value};{value}", *cells, *["1"] * 31])

    # Three months have both a raw row and a checked one, and the last has only a raw one.
    rows = [row(month, 1, 1.1) for month in MONTHS[:3]] + [row(month, 2, 1) for month in MONTHS[-2::-1]]
    opening = ["Sistema de Informações Hidrológicas", "", "NivelConsistencia: 1 = Bruto, 2 = Consistido", ""]
    return [*opening, ";".join(header), row(MONTHS[-1], 1, 1), *rows]


def dhm(titles="Station number: 999\nLocation:   Synthetic        Latitude: 28 10 20\n\nYear:       {}\n"):
    rows = []
    for year in YEARS:
        rows += [*titles.format(year).splitlines(), "      Mean daily discharge in m3/s", "      " + "=" * 28]
        rows.append("Day " + "".join(f"{name.title() + '.':>7}" for name in NAMES) + "   Year")
        for day in range(1, 32):
            cells = (f"{q:7.1f}" if day <= calendar.mdays[m] else " " * 7 for m, q in enumerate(M3S, 1))
            rows.append(f" {day:02} " + "".join(cells))
        rows += [f"{name:4}" + "".join(f"{q:7.1f}" for q in [*M3S, 24.4]) for name in ("Min", "Mean", "Max")]
    return rows


EHYD = """Messstelle:                ;Musterdorf
HZB-Nummer:                ;200001
orogr.Einzugsgebiet [km²]: ;500,00
Pegelnullpunkt:
  gültig seit:             ;Höhe [m ü.A.]:
   01.01.1976              ;300,00
   01.01.1986              ;300,10
   01.01.1996              ;300,20
Exportzeitreihe:           ;{}
Einheit:                   ;{}
Exportzeitraum:            ;01.01.2001 00:00; bis ;01.01.2003 00:00
Werte:"""
NRFA = """file,timestamp,2020-01-02T10:00:00
station,id,99001
station,descriptionSummary,"Synthetic, and below a lake of many millions."
dataType,name,{}
dataType,units,{}
data,first,2001-01-01
data,last,2002-12-31"""
WISKI = """#station_name;SYNTHETIC CK
#parametertype_name;{}
#ts_unitsymbol;{}
#Timestamp;Value;Quality Code;Interpolation Type"""
POWER = """-BEGIN HEADER-
NASA/POWER synthetic values
Dates (month/day/year): 01/01/2001 through 12/31/2002
Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 412.5 meters
PRECTOTCORR     MERRA-2 Precipitation Corrected (mm/day)
-END HEADER-
"""
POWER_MONTHS = f"PARAMETER,YEAR,{','.join(NAMES)},ANN"
ACROSS = f"Year,{','.join(NAMES)}"
HUBEAU = "code_site;code_station;date_obs_elab;resultat_obs_elab;date_prod;grandeur_hydro_elab"


def ehyd(series, unit, values=M3S):
    rows = with_commas(lines("", "{d:%d.%m.%Y} 00:00:00   ;{v:8.3f}", values=values))
    return [*EHYD.format(series, unit).splitlines(), *rows, "01.01.2003 00:00:00   ;Lücke"]


AGENCY_FLOWS = {
    "ANA": ana(),
    "NRFA": lines(NRFA.format("Gauged Daily Flow", "m3/s"), "{d:%F},{v:.3f}"),
    "eHYD": ehyd("Abfluss,I,Mit,T,1,F,Z,0,,,", "[m³/s]"),
    "BoM": lines(WISKI.format("Water Course Discharge", "cumec"), "{d:%F}T00:00:00.000+10:00;{v:.3f};10;603"),
    "Hub'Eau": lines(HUBEAU, "X;X1;{d:%F};{v};2020-01-01T10:00:00Z;QmM", MONTHS, factor=1100)
    + lines("", "X;X1;{d:%F};{v};2020-01-01T10:00:00Z;QmnJ", factor=1000)
    + lines("", "X;X1;{d:%F};{v};2020-01-01T10:00:00Z;QIXnJ", factor=2000),
    "NVE": lines("", "{d:%Y%m%d}/1200 {v:.6f}"),
    "DHM": dhm(),
    "GSIM": lines(
        '# MONTHLY GSIM INDICES\n"date",\t"MEAN",\t"SD",\t"n.missing"', "{d:%F},\t{v},\t1.5,\t0", MONTH_ENDS
    ),
    "ZRXP": lines(
        "#SANR1|*|CUNITm³/s|*|RINVAL-777.0|*|\n200012311200 -777.0 200", "{d:%Y%m%d}1200 {v:.2f} 200"
    ),
}
FLOWS = {
    "NVE's web export": lines(
        "#Synthetic\nTidspunkt;Vannføring (m³/s);Korrigert;Kontrollert", "{d:%F} 11:00:00Z;{v};Nei;1"
    ),
    "HEC-DSS": lines("Date,Flow (cms)", "{d:%d%b%Y} 2400,{v}", MONTH_ENDS),
    "agno, mes, dia": lines("agno,mes,dia,valor (m3/s)", "{d.year},{d.month},{d.day},{v}"),
    "station, day, month, year": lines("# m3/s", "9001\t{d.day}\t{d.month}\t{d.year}\t{v}"),
    "a station numbered like a year": lines("# m3/s", "2005\t{d.month}\t{d.day}\t{d.year}\t{v}"),
    "day of the year": lines("Year,DOY,Q (m3/s)", "{d.year},{d.day_of_year},{v}"),
    "a footer of averages": [*lines("date,flow (m3/s)", "{d:%F},{v}", MONTH_ENDS), ",", "2001-2002,24.2"],
    "midnight in UTC": lines(
        "time,discharge (m3/s)",
        "{d:%FT%T}Z,{v}",
        MONTHS.tz_localize("Europe/Paris").tz_convert("UTC"),
        M3S[1:] + M3S[:1],
    ),
    "a mean day": by_month(f"Average daily flow for each month, in Ml\n{ACROSS}", M3S, 86.4),
    "a yearbook of any make": dhm("Caudales de {}"),
    **{
        header: lines(f"date,{header}", "{d:%Y-%m},{v}", MONTHS, MCM, factor)
        for header, factor in {
            "Aportación (miles de m3)": 1e3,
            "Volume afluente (milhões de m3)": 1,
            "Inflow (Th. cu m)": 1e3,
            "径流量(万m3)": 100,
            "径流量(亿m³)": 0.01,
        }.items()
    },
}
AGENCY_RAIN = {
    "ANA": ana("Chuva", MM_A_DAY),
    "NRFA": lines(NRFA.format("Catchment Monthly Rainfall", "mm"), "{d:%Y-%m},{v},100", MONTHS, MM),
    "eHYD": ehyd("Niederschlag,I,Sum,T,1,O,Z,0,,,", "mm", MM_A_DAY),
    "POWER by month": by_month(POWER + POWER_MONTHS, MM, 1, "PRECTOTCORR_SUM,", ",1955.9")
    + by_month("", MM_A_DAY, 1, "PRECTOTCORR,", ",5.36")
    + by_month("", range(12), 1, "T2M,", ",5.5"),
    "POWER's sums": by_month(POWER + POWER_MONTHS, MM, 1, "PRECTOTCORR_SUM,", ",1955.9"),
    "POWER with no heading": by_month(POWER_MONTHS, MM_A_DAY, 1, "PRECTOTCORR,", ",5.36"),
    "POWER by day": lines(
        POWER + "YEAR,DOY,T2M,PRECTOTCORR", "{d.year},{d.day_of_year},20,{v}", values=MM_A_DAY
    ),
}
RAIN = {
    "inches above an elevation": by_month(
        f"Synthetic: precipitation (inches)\nElevation (ft): 412\n{ACROSS}", MM, 1 / 25.4
    ),
    "mm a day above an elevation": by_month(
        f"Synthetic catchment: mean rainfall in mm/day\nStation elevation (m): 412\n{ACROSS}", MM_A_DAY
    ),
    **{
        header: lines(f"date,{header}", "{d:%Y-%m},{v}", MONTHS, values, factor)
        for header, values, factor in (
            ("Lluvia (pulgadas)", MM, 1 / 25.4),
            ("PRCP (tenths of mm)", MM, 10),
            ("Precipitation (hundredths of inches)", MM, 100 / 25.4),
            ("pr (kg m-2 s-1)", MM_A_DAY, 1 / 86_400),
        )
    },
}
