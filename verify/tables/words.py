"""The words by which a heading names the age, the sex, the year or a term."""

import re
import unicodedata
from functools import lru_cache

_AGE = (
    r"ages?|alter|(?:eintritts|beitritts|lebens)alter|alters(?:jahre?|gruppen?|klassen?|intervall|stufe)"
    r"|edad(?:es)?|idades?|eta|leeftijd|wiek|alder|ika|vek|vozrast|возраст|年齢|年龄|年齡|연령|나이"
)
_BEFORE_AGE = (
    r"(?:issue|attained|entry|select|exact|current|completed|single|vollendetes|genaues|erreichtes"
    r"|(?:groupes?|classes?|tranches?) d|(?:grupos?|intervalos?|faixas?) de|class[ei] di)"
)
_AFTER_AGE = (
    r"(?:[xy]|groups?|grp|start|interval|class|band|last birthday|nearest birthday|at \w+"
    r"|exacte?s?|exact[ao]s?|exatas?|revolus?|atteint|simples?|esatta|compiuta"
    r"|(?:(?:in|en|em) )?(?:years?|yrs|jahren?|annees?(?: revolues)?|ans|anos|anni))"
)
_NAMES_AGE = re.compile(
    rf"(?:{_BEFORE_AGE} )*(?:[xy]|{_AGE}|row column)(?: {_AFTER_AGE})*(?: ?\+ ?(?P<later>\d+))?"
)
_MENTIONS_AGE = re.compile(rf"\b(?:{_AGE})\b|年齢|年龄|年齡|연령")
_SEX = re.compile(r"\b(?:sex(?:es?|os?)?|gender|geschlecht|sesso|genero|genere)\b")
_YEAR = re.compile(
    r"(?:(?:calendar|reference|birth|ref) )?(?:year|periode?|periodo|cohorte?|coorte|generation|time|date)"
    r"(?: of birth| period)?|(?:kalender|geburts)?jahr|jahrgang|zeit(?:raum)?|annee|ann?o"
)
_TERM = re.compile(
    r"[nkt]|years|(?:\w+ )?(?:term|duration|dauer|laufzeit|duree|duracion|plazo|prazo|duracao|durata)"
    r"(?: \w+){0,2}|policy year"
)
_RATE = re.compile(
    r"(?:i|(?:interest|discount|valuation)(?: rates?)?|rates?(?: of interest)?"
    r"|(?:rechnungs)?zins(?:satz|fuss)?"
    r"|taux(?: d interet| technique)?|interes|tasa(?: de interes)?|taxa(?: de juros?)?|juros?|tasso)(?: %)?"
)
_POLICY = re.compile(
    r"\b(?:policy(?! year)|police|poliza|apolice|polizza|contract|contrat+o?|vertrag\w*|sum (?:as|in)sured"
    r"|face amount|versicherungssumme|capital assure|suma asegurada|capital segurado|capitale assicurato)\b"
)
_IDENTIFIER = re.compile(r"(?:.* )?(?:id|code|codigo|codice)|index|no|nr|row|obs")
_QUANTITY = re.compile(
    r"\b(?:indic(?:ator[es]?|ateurs?|ador(?:es)?)?|indikator|measures?|mesures?|elements?|variab\w+|quantity"
    r"|fun[ck](?:tions?|tionen|ion(?:es)?|ao|oes)|fonctions?|funzion[ei]|statistics?|merkmal|kennzahl)\b"
)
_PERIOD = re.compile(r"(?:1[6-9]|2[01])\d\d(?: ?[-\u2013/] ?\d{2,4})?")
_SEXES = re.compile(
    r"(?:fe)?males?|(?:wo)?men|both(?: sexes)?|persons|mannlich|weiblich|manner|frauen|hommes?|femmes?"
    r"|ensemble|hombres?|varones|mujeres|ambos(?: os)? sexos|homens|mulheres|masculin[oe]?|feminin[oe]?"
    r"|maschi|femmine|uomini|donne"
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A heading in small letters, without accents or punctuation.

    >>> plain("Âge (x)"), plain("IssueAge"), plain("x + 2")
    ('age x', 'issue age', 'x + 2')
    """
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[¹²³]", " ", text[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", parted) if not "\u0300" <= c <= "\u036f")
    return " ".join(re.sub(r"[^\w+%]|_", " ", unicodedata.normalize("NFC", letters).casefold()).split())


def years_past_age(heading: str) -> int | None:
    """0 for a heading that plainly names the age, 2 for `x+2`, and None for any other."""
    # In the corner of a grid, `Age/Term` names the rows and then the columns.
    for text in (heading, re.split(r"[/\\]", heading)[0]):
        if match := _NAMES_AGE.fullmatch(plain(text)):
            return int(match["later"] or 0)
    return None


def names_age(heading: str) -> bool:
    return years_past_age(heading) == 0


def mentions_age(heading: str) -> bool:
    """True of `Age of the younger life`, but also of `Survivors at age x`."""
    return _MENTIONS_AGE.search(plain(heading)) is not None


def names_sex(heading: str) -> bool:
    return _SEX.search(plain(heading)) is not None


def names_year(heading: str) -> bool:
    """Whether it names a calendar year, a period or a cohort."""
    return _YEAR.fullmatch(plain(heading)) is not None


def names_term(heading: str) -> bool:
    """Whether it names a number of years that is no age."""
    return _TERM.fullmatch(plain(heading)) is not None


def names_rate(heading: str) -> bool:
    """Whether it names the rate of interest."""
    return _RATE.fullmatch(plain(heading)) is not None


def names_policy(heading: str) -> bool:
    """Whether it names what only a file of policies has: its number, or a sum assured."""
    return _POLICY.match(plain(heading)) is not None


def names_identifier(heading: str) -> bool:
    """Whether it heads codes or the rows' own numbers."""
    return _IDENTIFIER.fullmatch(plain(heading)) is not None


def names_quantity(heading: str) -> bool:
    """Whether it heads a column that says which quantity each row holds."""
    return _QUANTITY.search(plain(heading)) is not None


def is_a_period(text: str) -> bool:
    """Whether it is a calendar year, or a span such as `2022/24`."""
    return _PERIOD.fullmatch(text) is not None


def is_a_sex(text: str) -> bool:
    """Whether it is a word such as `Males` or `Frauen`."""
    return _SEXES.fullmatch(plain(text)) is not None
