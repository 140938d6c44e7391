"""The words that say what a column or a title is about. Each pattern is searched in `words(text)`."""

import re

from .cells import MONTHS, words

FLOW = re.compile(
    r"flow|discharge|runoff|yield|流量"
    r"|\b(q|caudal(es)?|debits?|(ab|zu|durch)fluss|vaz(ao|oes)|portata|vannføring|aportacion(es)?)(\b|\d)"
)
RAIN = re.compile(
    r"rain|precip|prectot|降水|雨量|\b(p|pr|ppt|prcp|rf|pluie|lluvia|niederschlag|nedbør)\b|\bchuva(\b|\d)"
)
NEITHER = re.compile(
    r"storage|evap|temp|\b(pet|et|area|lat\w*|lon\w*|stage|level|elev\w*|height|wasserstand|vannstand)\b"
)
AREA = re.compile(r"\b(areas?|surface|spread|superficie|flache)\b")
VOLUME = re.compile(r"\b(vol|volume[ns]?|stor|storage|capacity|contents?)\b")
LAND = re.compile(r"\b(land|forests?|submerge\w*|inundat\w*|flooded)\b")
_LEVEL = re.compile(r"\b(levels?|elev\w*|stage|contour|rl|el|altitud\w*|cota|niveau|hohe|heights?|depth)\b")

_PLAIN = re.compile(
    r"mean|average|avg|median|medi[ao]|moyen(ne)?|mittel|totals?|sum|cum|cumulative|accumulated|amounts?"
    r"|hourly|daily|monthly|annual|yearly|diari[ao]|mensual|mensal|mensuel(le)?|journalier|day|month|year"
    r"|obs|observed|measured|gauged|recorded|sim|simulated|modell?ed|estimated|computed|calculated|corrected"
    r"|natural(i[sz]ed)?|(un)?regulated|adjusted|synthetic|provisional|historic(al)?|virgin|local|afluente"
    r"|gross|net|live|active|dead|usable|useful|original|revised|incremental|max|maximum|min|minimum"
    r"|water|river|stream|pool|reservoir|lake|dam|basin|catchment|site|gauge|gage|station|releases?|spill"
    r"|values?|valor|valeur|wert|data|figures|all|are|is|the|rate|[ahqvz]|q(obs|sim|in|out|nat)|mq|nat|l|r|wl|frl|fsl"
)
# Whole words only: "rain" is in "ukraine", and a multiplier may be joined to the name before it.
_QUANTITY = re.compile(
    r"(in|out|stream|base)?flows?|discharges?|runoff|yields?|径?流量|caudal(es)?|debits?|(ab|zu|durch)fluss"
    r"|vaz(ao|oes)|portata|vannføring|aportacion(es)?|rain(fall)?|precip(ita\w{3,5})?|prectot(corr)?|降[水雨]量"
    r"|p|pr|ppt|prcp|rf|pluie|lluvia|chuva|niederschlag|nedbør|areas?|surface|spread|superficie|flache|vol"
    r"|volume[ns]?|stor|storage|capacity|contents?|land|submerge(d|nce)|levels?|elev(ation)?|stage|contour|rl"
    r"|el|altitude?|cota|niveau|hohe|heights?|depth"
)


def is_quantity(word: str) -> bool:
    return any(pattern.search(word) for pattern in (FLOW, RAIN, NEITHER, AREA, VOLUME, LAND, _LEVEL))


def is_plain(word: str) -> bool:
    """Whether a word is known to describe a quantity, and so cannot be a multiplier."""
    if not word.isalnum():
        return False
    word = words(word).rstrip("0123456789")
    return bool(_PLAIN.fullmatch(word) or _QUANTITY.fullmatch(word)) or word in MONTHS
