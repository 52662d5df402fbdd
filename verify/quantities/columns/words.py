"""The usual headings in words, in English, German, French, Spanish, Portuguese and Italian."""

import re
import unicodedata
from functools import cache

_EXPECTANCY = (
    "expectation, expectancy, lebenserwartung, espérance, esperanza, esperança, expectativa, speranza, "
    "vita media, vida media"
)
_ANNUITY = "annuity, leibrente, rente, annuité, renta, renda, anuidade, anualidad, rendita, annualità"
_PREMIUM = "premium, prämie, prime, prima, prêmio, premio"
_RESERVE = "reserve, deckungskapital, rückstellung, provision, reserva, riserva"

_WORDS = {
    "survivors": "living, lives, alive, survivors, surviving, lebende, survivants, survie, supervivientes, "
    "sobrevivientes, sobreviventes, viventi",
    "death_probability": "mortality, probability of dying, probability of death, death probability, "
    "proportion dying, sterbewahrscheinlichkeit, sterblichkeit, quotient, probabilité de décès, "
    "probabilité de mourir, probabilidad de muerte, probabilidad de morir, riesgo de muerte, "
    "probabilidade de morte, probabilidades de morte, quociente, probabilità di morte, rischio, "
    "mortality rate, death rate, taux de mortalité, tasa de mortalidad, taxa de mortalidade",
    "survival": "probability of surviving, probability of survival, survival probability, "
    "überlebenswahrscheinlichkeit, probabilité de survie, probabilidad de supervivencia, "
    "probabilidade de sobrevivência, probabilità di sopravvivenza",
    "deaths": "deaths, dying, tote, gestorbene, sterbefälle, todesfälle, décès, defunciones, muertes, "
    "fallecidos, óbitos, decessi, morti",
    "force_of_mortality": "force, hazard, intensität, fuerza, força, forza",
    "curtate_expectancy": _EXPECTANCY,
    "life_expectancy": _EXPECTANCY,
    "annuity_due": _ANNUITY,
    "annuity_immediate": _ANNUITY,
    "assurance": "assurance, insurance, remainder, reversion, todesfallversicherung, seguro, assicurazione, "
    "nue-propriété, nuda proprietà, nuda propiedad",
    "endowment_assurance": "endowment, gemischte, mixte, mixto, misto, mista",
    "pure_endowment": "pure endowment, endowment, erlebensfall, capital différé, capital diferido, "
    "capitale differito",
    "premium": _PREMIUM,
    "term_premium": _PREMIUM,
    "reserve": _RESERVE,
    "term_reserve": _RESERVE,
    "life_interest": "life interest, life estate, income interest, nießbrauch, usufruit, usufructo, "
    "usufruto, usufrutto",
    "years_lived": "years lived, person-years, stationary population, durchlebte, verlebte, années vécues, "
    "population stationnaire, población estacionaria, años vividos, anos vividos, pessoas-anos, anni vissuti",
    "years_to_live": "years lived, person-years, total number of, stationary population, zu durchlebende, "
    "années vécues, tiempo por vivir, años por vivir, años vividos, anos vividos, anni da vivere",
    "central_rate": "central, mortality rate, death rate, sterberate, sterbeziffer, taux de mortalité, "
    "tasa de mortalidad, taxa de mortalidade, tasso di mortalità",
    "separation_factor": "separation, average number of years lived, fraction of, promedio de años vividos",
    "survivor_ratio": "survival ratio, survivor ratio, survivorship ratio, probabilità prospettive, "
    "probabilités perspectives, relación de supervivencia",
}


def kinds_in_words(heading: str) -> list[str]:
    """The names of the kinds that a heading speaks of; a longer phrase comes before a shorter.

    >>> kinds_in_words("Sterbe- wahrscheinlichkeit"), kinds_in_words("Probabilita di morte")[0]
    (['death_probability'], 'death_probability')
    """
    text = _bare(heading)
    lengths = {
        name: max(len(phrase) for phrase in phrases if phrase in text)
        for name, phrases in _phrases().items()
        if any(phrase in text for phrase in phrases)
    }
    return sorted(lengths, key=lambda name: -lengths[name])


@cache
def _phrases() -> dict[str, list[str]]:
    return {name: [_bare(phrase) for phrase in words.split(",")] for name, words in _WORDS.items()}


def _bare(text: str) -> str:
    """Without case, accents and hyphens, which narrow columns put anywhere."""
    letters = (sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return " ".join(re.sub(r"[-\u00ad]\s*", "", "".join(letters).casefold()).split())
