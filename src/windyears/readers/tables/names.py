"""What a column's name says: its quantity, height and unit."""

import re
from dataclasses import dataclass
from typing import Literal

from windyears.readers.tables.spellings import ZONE_HOURS, fold


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_UNITS = {
    "0.1 m/s": r"0[.,]1 ?m/s",
    "km/h": r"km ?[/_.]? ?h(r|our|-1|\^-1)?|kph|kmph|kilomet\w+ ?(/|per) ?hour",
    "knots": r"knots?|kts?|kn|sknt|nos|nudos|noeuds|knoten",
    "mph": r"mph|mi/h|miles ?(/|per) ?hour",
    "ft/s": r"ft/s|fps",
    "cm/s": r"cm ?/ ?s|cm s-1",
    "m/s": r"m ?/ ?s(ec|eg)?|(?<!\d)m[_ .]?s(\W{0,2}-1)?|mps|met\w+ ?(/|per) ?sec\w*",
}
_UNIT_WORDS = {
    name: re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)
    for name, pattern in _UNITS.items()
}
_SPEED = _set(
    "ws wspd wsp wspeed spd speed speeds windspeed windspd vel veloc velocidade velocidad "
    "velocity vitesse anem anemo anemometer anemometro ff vv sknt velvento vmed "
    "windgeschwindigkeit sped vhm hws"
)
_WIND = _set("wind winds wnd vento ventos viento vent")
_DIRECTION = _set(
    "wd wdir dir direction winddir winddirection direcao direccao direccion vane drct dv "
    "windrichtung bearing rumo azim azimuth azimute hwd"
)
# Other things that have a direction, unless the name also speaks of wind.
_POINTING = _set("nacelle yaw compass solar sun boom beam rad radiation irradiance swell")
_FLAG = _set("status flag flags qc qflag dqc disabled invalid")
# Words that do not say whose flag it is.
_FLAG_ASIDES = _set("data sample time stamp timestamp record row code quality m uid")
# A statistic other than the mean, or another quantity that shares a word or a unit with wind.
_NOT_THE_MEAN = _set(
    "std sd stdev stddev stdv dev deviation desvio desv dp sigma variance max maximum maxima "
    "maximo mx tmx tmn minimum minima minimo peak gust gusts gst windgust windgusts fg raj rajada "
    "racha rafale ti turbulence turbulencia dqc qc flag flags quality status count samples error "
    "availability vertical vert rotor generator shaft shear veer chill run sound friction "
    "beaufort bft current wave power potencia energy energia generation geracao kw mw kwh mwh rpm "
    "dispersion disp rms stderr uncertainty uncert err avail cnr snr broad broadening "
    "spectral radial packets inflow upflow tke ustar gustspeed wpgt boe maxi mini percentile "
    "qflag disabled invalid source counts offset slope tip setpoint sdev sig variation desvpad "
    "cardinal"
)
_MEAN = _set("avg mean average med media medio")
_OTHER_QUANTITIES = _set(
    "t temp temperature temperatura tp c p ps sp pressure pressao hpa rh humidity umidade rain "
    "precipitation chuva mm radiation radiacao ghi lat latitude lon longitude id record index "
    "electricity battery batt"
)
_COMPONENTS = {
    "u": _set("u ua uas uwnd ugrd uwind eastward zonal"),
    "v": _set("v va vas vwnd vgrd vwind northward meridional"),
}
_TIME_PARTS = {
    "year": _set("year yr yyyy yy ano annee jahr"),
    "month": _set("month mo mon mm mes mois monat"),
    "day": _set("day dy dd dia jour tag doy dayofyear jday julianday diajuliano"),
    "hour": _set("hour hours hr hh hhmm hhmmss hrmn hora horas horario heure stunde time uhrzeit"),
    "minute": _set("minute minutes min mi mn minuto minutos"),
    "second": _set("second seconds sec ss segundo segundos"),
}
_TIME = _set(
    "time times timestamp stamp tmstamp datetime datetm date dates data datahora fecha datum zeit "
    "instante epoch unix dt ts period periodo yyyymmdd aaaammdd"
)
_TIME_ASIDES = _set("local lst medicao of the da de do ending end start") | set(ZONE_HOURS)
# Words that loggers run together, as in WINDSPEEDAVG and windspeedmph.
_RUN_TOGETHER = re.compile(
    r"(?<![a-z])(wind(?:speed|spd|gust|direction|dir)?|speed|velocidade|vel|wspd|ws|wd)"
    r"(avg|mean|media|med|max|min|std|sd)?(kmph|kmh|kph|mph|knots|kts|ms)?(?![a-z])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Meaning:
    # `unknown` says nothing either way; `other` is known not to be the mean wind.
    quantity: Literal["speed", "direction", "u", "v", "other", "unknown"]
    height: float | None = None
    unit: str | None = None
    # What a component's name shares with its partner's.
    family: tuple[str, ...] = ()


def words(name: str) -> list[str]:
    """`Spd80mNStd` is spd, 80, m, n, std."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return re.findall(r"[^\W\d_]+|\d+(?:[.,]\d+)?", fold(spaced))


def find_column(wanted: str, names: list[str]) -> int | None:
    """The one column of this name, forgiving letter case, accents, spacing and a left-out unit."""
    for simplify in (str, _letters, lambda name: _letters(_without_brackets(name))):
        found = [place for place, name in enumerate(names) if simplify(name) == simplify(wanted)]
        if len(found) == 1:
            return found[0]
    return None


def time_part(name: str) -> str | None:
    """`year`, `month`, `day`, `hour`, `minute` or `second`, if the column is named as one."""
    own = words(_without_brackets(name))
    if _TIME_ASIDES.intersection(own):
        own = [word for word in own if word.isalpha()]
    spellings = {"".join(own), "".join(word for word in own if word not in _TIME_ASIDES)}
    return next((part for part, known in _TIME_PARTS.items() if spellings & known), None)


def is_time_name(name: str) -> bool:
    own = words(_without_brackets(name))
    return bool(time_part(name) or (len(own) <= 4 and _TIME.intersection(own)))


def names_an_end(label: str) -> bool:
    """Whether a column of stamps is named like `hour ending`."""
    return bool({"end", "ending", "fim", "final"}.intersection(words(label)))


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    text = fold(cell).strip("()[] ")
    return any(pattern.fullmatch(text) for pattern in _UNIT_WORDS.values())


def units_in(text: str) -> set[str]:
    """The units of speed written out in a note. Short ones such as kn could be anything there."""
    found = re.findall(r"(?<![a-z])(in 0\.1 m/s|m/s|km/h|knots|mph)(?![a-z])", fold(text))
    return {unit.removeprefix("in ") for unit in found}


def meaning(label: str) -> Meaning:
    """The meaning of a name, with any unit and statistic from the rows under it."""
    label = _spaced(label)
    label = re.sub(r"(?<=[a-z])(?=K(?:mph|mh|ph|nots|ts)|Mph|MPH|KMH|KPH)", " ", label)
    unit, own = None, words(label)
    for name, pattern in _UNIT_WORDS.items():
        if pattern.search(fold(label)):
            unit, own = name, words(pattern.sub(" ", label))
            break
    found = set(own) | ({"sknt"} & set(words(label)))
    height = _height(own)
    # In ws_10min the word is a duration, and in ws10_min a statistic.
    minimum = "min" in found and not (found & _MEAN or re.search(r"\d[- ]?min", label.lower()))
    # W after a height is a boom to the west; otherwise it is the vertical wind.
    vertical = "w" in found and (own[0] == "w" or height is None)
    # In "Z-wind" and "w component" too, but z=80 is a height.
    vertical = vertical or bool(re.search(r"\b[wz] (wind|comp|vel|speed)|\b[uv]z\b", " ".join(own)))
    vertical = vertical and not re.search(r"\d ?m? w (wind|vel|speed)", " ".join(own))
    if (
        found & _NOT_THE_MEAN
        or minimum
        or own[-1:] in (["var"], ["valid"])
        or vertical
        or re.search(r"(?i)\dm[nsew]*(std|sd|max|min)", label)
    ):
        return Meaning("other", None, unit)
    in_degrees = found & {"deg", "degree", "degrees", "graus"} or re.search(
        r"[°º](?! ?[CFK])", label
    )
    if found & _DIRECTION or (
        in_degrees and found & (_WIND | {"d", "dd"}) and not found & {"c", "f"}
    ):
        other = found & _POINTING and not found & (_WIND | {"wd", "vane"})
        return Meaning("other" if other else "direction", height)
    for component in ("u", "v"):
        family = tuple(word for word in own if word not in _COMPONENTS[component])
        rest = {word for word in family if word.isalpha()} - _WIND - _SPEED - _MEAN
        if len(family) < len(own) and rest <= {"m", "var", "component", "comp", "of", "n", "ml"}:
            return Meaning(component, height, unit, family)
    if found & _SPEED or unit or (found & _WIND and not found & _OTHER_QUANTITIES):
        return Meaning("speed", height, unit)
    known = found & _OTHER_QUANTITIES or is_time_name(label)
    return Meaning("other" if known else "unknown", height)


def names_speed(label: str) -> bool:
    """Whether a name has a word for wind or speed, and not just its unit."""
    return bool(set(words(_spaced(label))) & (_SPEED | _WIND))


def flag_subject(label: str) -> str | None:
    """What a column of flags is about: "" for the whole row. None if it is no flag."""
    own = words(_spaced(label))
    if not _FLAG.intersection(own):
        return None
    return " ".join(word for word in own if word not in _FLAG | _FLAG_ASIDES | _MEAN)


def is_flag_of(subject: str, label: str, is_vane: bool) -> bool:
    """Whether all that a flag's subject says is true of a column of speeds or directions."""

    def terms(text: str) -> set[str | float]:
        own = words(_spaced(text))
        return {float(one.replace(",", ".")) if one[0].isdecimal() else one for one in own}

    return terms(subject) <= terms(label) | _WIND | (_DIRECTION if is_vane else _SPEED)


def _spaced(label: str) -> str:
    return _RUN_TOGETHER.sub(lambda match: " ".join(filter(None, match.groups())), label)


def _height(own: list[str]) -> float | None:
    wind = _SPEED | _WIND | _DIRECTION | _COMPONENTS["u"] | _COMPONENTS["v"] | _MEAN
    bare = None
    for before, word, after in zip(["", *own], own, [*own[1:], ""], strict=False):
        if not word[0].isdecimal():
            continue
        number = float(word.replace(",", "."))
        if re.fullmatch(r"m[nsew]{0,3}|m[ab]|met(er|re|ro)s?", after) and 0 < number <= 1000:
            return number
        if after in ("ft", "feet") and number > 0:
            return round(number * 0.3048, 2)
        # A small bare number, as in ws2, counts sensors.
        if (before in wind or after in ("u", "v")) and after != "min" and 10 <= number <= 300:
            bare = bare or number
    return bare


def _without_brackets(name: str) -> str:
    return re.sub(r"[(\[].*", "", name) or name


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", fold(name))
