"""The words used in column names, in English, Spanish, Italian, Portuguese, French and German."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=2**16)
def fold(text: str) -> str:
    """Words in lower case, without accents or punctuation: Côte d’Ivoire is cote d ivoire."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|%", text.casefold()))


@lru_cache(maxsize=2**16)
def spaced(header: str) -> str:
    """Split a column name in camel case into words: newDeaths28 becomes new Deaths 28."""
    # The CDC's NHSN joins its words in lower case: totalconfflunewadm, totalconfc19hosppats.
    header = re.sub(r"^(?:total|num)conf(c19|flu|rsv)", r"\1 ", header).replace("c19 ", "covid ")
    header = header.replace(" newadm", " new admissions ")
    return re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", header)


def name_key(name: str) -> str:
    """A name without upper case, accents, spaces or punctuation, for comparing names."""
    signs = "".join(re.findall("[<>+]", name))  # ages <65 and 65+ differ, and so do 1-4 and 14
    signs += "-" if re.search(r"\d[^\w\s]\s?\d|\d\s[-–]\s\d", name) else ""
    return fold(name).replace(" ", "") + signs


def plain(name: str) -> str:
    """A name in the form used for matching. Leading zeros go, as spreadsheets turn 01 into 1."""
    key = name_key(name)
    return key.lstrip("0") or "0" if key.isdecimal() else key


class Words:
    """Tests whether a text contains one of some words, each given as a regular expression."""

    def __init__(self, pattern: str) -> None:
        self._pattern = re.compile(rf"(?<!\S)(?:{'|'.join(pattern.split())})(?!\S)")

    def __call__(self, header: str) -> bool:
        return bool(self._pattern.search(fold(spaced(header))))

    def only(self, text: str) -> bool:
        """Whether the text is one of the words and nothing else."""
        return bool(self._pattern.fullmatch(fold(text)))


DEATHS = Words(r"""\w*deaths?\w* dead died deceased fatal(ity|ities)? casualties muert[eo]s?
    fallecid[oa]s? fallecimientos? defuncion(es)? decesos? deceduti decessi mort[ieos]s? obitos?
    deces decede(e?s)? num.def
    (?<!cases.)(?<!admissions.)(?<!tests.)(?<!imported.)dc(?!.(cases|admissions|tests|imported))
    \w*todesfa(e?ll)e? \w*sterbefa(e?ll)e? \w*verstorben\w* (corona)?tote gestorben\w*""")
DYING = Words(r"sterbe\w* todes\w* decesso dod overlijden")  # as in the date of a death
_RATE = r"""per rates? (rate|avg)(death|case|test)s ratio % pct percent\w* \w*million\w* \w*100k
    100000 tasa tasso taxa taux inciden\w+ inzidenz cfr share proportion \w*anteil
    positivi(ty|dad|ta|te|dade)"""
_ADMISSIONS = r"""(hospital|icu|new|num)?admissions? admitted hospitali[sz]ations?
    hospitalisierung(en)? hospitalizacion(es)? ingresos ricoveri ingressi ospedalizzazioni
    \w*aufnahmen (interna|hospitaliza)c(ao|oes) admissoes \w*einweisungen"""
_HOSPITAL = r"""hosp\w* inpatients? ricoverat[ie] ospedalizzati ingresad[oa]s internad[oa]s
    krankenhaus\w*"""
_TESTS = r"(num|pcr|lfd)?tests? tested testing tamponi pruebas testeos testes depistages testungen"
_IMPORTED = r"imported imports importations? importad[oa]s importati importee?s importiert\w*"
RATE, ADMISSIONS, HOSPITAL = Words(_RATE), Words(_ADMISSIONS), Words(_HOSPITAL)
TESTS, IMPORTED = Words(_TESTS), Words(_IMPORTED)
NEW_PATIENTS = Words(r"""new\w* increase inc incid cum\w* ac+umul\w* nuev[oa]s nuovi novos nouve\w+
    neue?""")
INTENSIVE = Words(r"icu\w* uci uti intensiv\w* rea reanimation ventilat\w+")
OCCUPIED = Words(r"current\w* attual\w+ actual\w* actuel\w* aktuell\w* oc+upa\w+ census")
BEDS = Words(r"(mv)?beds camas posti.letto leitos lits \w*betten \w*belegung occupancy")
NOT_ADMITTED = Words(r"discharg\w+ hospitals \w*hosprep coverage")
NOT_TESTED = Words(r"negativ\w+ pending capacity sites? units?")
NOT_A_COUNT = Words(rf"""{_RATE} smooth\w* avg average mean rolling excess promedio media moyenne
    date fecha (age|year|month|week).(at|of).death (case|death).id id.(de.)?caso""")
OTHER_MEASURE = Words(rf"""\w*cases? casos? casi cas f(a|ae)lle \w*fallzahl\w* confirm\w+ positi\w+
    infec\w+ contagi\w* recover\w+ recuperad\w+ guariti gueris genesen\w* ricover\w+ icu vacc\w+
    active {_ADMISSIONS} {_HOSPITAL} {_TESTS} {_IMPORTED}""")
CASES = Words(r"""\w*cases? casos? casi cas f(a|ae)lle \w*fallzahl\w* confirm\w+ positi\w+ infec\w+
    contagi\w* (?<!of.)(?<!date.)onsets?(?!.d)""")
ONSET = Words("onsets?")
NOT_CASES = Words(rf"""\w*activ\w+ attiv\w+ ativ\w+ actifs aktiv\w* current\w* attual\w+ \w*test\w*
    tamponi hosp\w* ricover\w+ icu recover\w+ recuperad\w+ guariti gueris genesen\w* suspect\w*
    sospe\w+ suspeit\w+ probab\w+ screening negativ\w+ totale.positivi {_ADMISSIONS} {_HOSPITAL}
    {_TESTS} {_IMPORTED}""")
COUNT = Words("count")
PEOPLE = Words(r"persons? people personen personas personnes patients freq\w*")
GENERIC_COUNT = Words(r"""value valor valore valeur wert count counts n number anzahl nombre numero
    cantidad total cumulative daily new weekly metric observations? entries""")
CUMULATIVE = Words(r"cum\w* ac+umul\w* total[ei]?s? totais tot \w*gesamt\w* kumul\w* summe")
NEW = Words(r"""new\w* daily\w* weekly\w* increase increment\w* change nuev[oa]s diari[oa]s
    semanal\w* nuov[ie] giornalier\w settimanal\w variazione nov[oa]s semanais nouve\w+ quotidien\w*
    hebdo\w* monthly mensu[ae]l\w* mensil\w monatlich\w* inc(id)? neue?\w* ta(e?)glich\w*
    wo(e?)chentlich\w* 7t""")
DATE = Words(r"""dates? \w*datum fecha data dt day dia giorno jour tag time timestamp week semana
    settimana semaine woche wochen(anfang|beginn) period""")
WEEK = Words(r"((mmwr|epi|iso|cdc).?)?week semana settimana semaine \w*woche")
SEVEN_DAYS = Words(r"weekly 7t 7.?(d|days?|tage|dias|jours) (last|past).week rolling moving")
START = Words(
    r"(week)?start\w* begin\w* commencing week.of inicio inizio debut \w*anfang \w*beginn"
)
UNKNOWN = Words(r"unknown undated not.known no.date desconocid[oa] sin.fecha inconnue? unbekannt")
END = Words(r"end ending fin fine fim ende")
YEAR = Words(r"((mmwr|epi|iso|cdc).?)?year ano anio anno annee jahr")
MONTH = Words(r"month mes mese mois monat")
DAY = Words(r"day dia giorno jour tag")
POPULATION = Words(r"""pop popdata\w* population poblacion popolazione populacao habitantes abitanti
    habitants inhabitants einwohner\w* bevo(e?)lkerung""")
CODE = Words(r"\w*code\w* codice codigo cod id uid fips iso ibge key sigla")
TOTAL = Words(r"""total[ei]?s? all both overall todos? todas ambos tutti tous ensemble \w*gesamt
    alle toutes""")
# These mean a total only when they stand alone: Distrito Nacional is one district.
EVERYONE = Words(r"persons world national nacional nazionale nationwide statewide tutte")
OTHER = Words(r"others? otr[oa]s altr[ie] outr[oa]s autres andere\w*")
TOTAL_CODE = Words(r"0+ t tt tot b a 9+ 00.99")
SUM = Words(r"sum suma somma summe subtotal grand.total total.general gesamtergebnis")
STATISTIC = Words(rf"{_RATE} avg average mean median max\w* min\w* promedio media population last")
COVID = Words(r"covid\w* corona\w* sars cov 19")
# Words that can stand beside "deaths" or "cases" without changing the meaning.
FILLER = Words(r"""of de di da do des der in to by the no nb num reported today day people done
    results""")
# Words for a subset of the deaths or cases. They must not be mistaken for the name of a place.
SORT = Words(r"""confirm\w+ probab\w+ suspect\w* sospe\w+ possible hosp\w* icu homes? ehpad esms
    other pneumonia influenza flu causes? expected non with without within days pcr antigen""")
DISEASE = Words(r"influenza flu rsv")
AGE_GROUP = Words(r"adult\w* ped pediatric children unk")
SEX = Words(r"sex[eo]?s? sesso gender genero genre geschlecht geslacht")
A_SEX = Words(r"(fe)?males? (wo)?men hombres mujeres maschi femmine hommes femmes [mfwh]")
AGE = Words(r"ages? aged age(group|grp|band|class|range)s? edad eta idade alter\w* etari[oa]")
GROUP = Words(r"""groups? grupo gruppo groupe gruppe categor\w+ kategorie status strat\w+ race
    ethnic\w+""")
REMARK = Words(r"""\w*notes? notas? remarks? comments? comentarios? commentaires?
    observa(?!tions?\b)\w+ \w*merkung\w* hinweis\w* fussnote\w* flags? annotations? caveats?
    suppress\w+""")
OTHER_EVENT = Words(r"onset symptoms? sintom\w+ diagnos\w+ specimen admission report\w*")
VERSION = Words(r"""sources? fuente fonte quelle version\w* edition provisional preliminary final
    revised""")
METHOD = Words(r"definitions? definicion definizione frequency resolution date.type")
PATHOGEN = Words(r"pathogens? diseases? virus(es)? enfermedad malattia doenca maladie krankheit")
VERSION_DATE = Words(r"as.?of(.date)? (issue|version|vintage|release|snapshot)(.date)?")
REPORT_DATE = Words(r"(report|publication).?date")
MMWR = Words(r"mmwr\w* cdc epi.?week")
DISEASES = {
    "covid-19": Words(r"covid\w* corona\w* sars.?cov.?2?"),
    "influenza": Words("influenza flu grippe gripe"),
    "rsv": Words("rsv vrs"),
    **{name: Words(name) for name in ("ebola", "measles", "mpox", "dengue", "zika", "pertussis")},
}
ABOUT_THE_COUNT = Words(r"units? metric indicator measure variable url")
YES = Words(r"yes y true si sim oui ja")
COORDINATE = Words(r"lat latitude long lon lng longitude")
# From the largest kind of place to the smallest.
PLACES = [
    Words(r"continent\w* kontinent who"),
    Words(r"countr(y|ies) nation pais paese nazione stato pays land staat"),
    Words(r"""regi(on|one|ao) state estado uf bundesland comunidad ccaa canton kanton location
        entity area place name jurisdiction territory zona gebiet"""),
    Words(r"provinc(e|ia) provinz departa?e?mento? dep"),
    Words(r"county admin district distrito partido \w*kreis bezirk"),
    Words(r"city ciudad citta cidade ville stadt municip\w+ com+un[ae] gemeinde"),
]


@lru_cache(maxsize=2**12)
def place_rank(header: str) -> int | None:
    """The level of place that a column name means (0 is a continent), or None if not a place."""
    unnamed = re.sub(r"\bname\b", "", fold(spaced(header)))  # "county name" is a county
    ranks = (rank for text in (unnamed, header) for rank, words in enumerate(PLACES) if words(text))
    return next(ranks, None)


def mentions_hospital(header: str) -> bool:
    """Whether a name is about people who enter hospital or intensive care, or are there."""
    return ADMISSIONS(header) or HOSPITAL(header) or INTENSIVE(header)


def is_a_place(header: str) -> bool:
    """Whether a column name means a place, by more than the word "name"."""
    return place_rank(re.sub("(?i)name", "", header)) is not None


def disease_in(text: str) -> str | None:
    """The one disease that a label or a column name mentions."""
    found = [name for name, test in DISEASES.items() if test(text)]
    return found[0] if len(found) == 1 else None


def is_stratum(header: str) -> bool:
    """Whether a column name means a subgroup other than a place, such as age or sex."""
    return SEX(header) or AGE(header) or GROUP(header)
