"""Comparing names as people type them, and what the words in a header suggest."""

import re
import unicodedata
from collections.abc import Sequence


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: `newCases` and `New_cases` are `new cases`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return " ".join(re.findall(r"[^\W_]+|[<>+%]", unicodedata.normalize("NFC", bare).casefold()))


def key(text: str) -> str:
    """Equal for two spellings of one name."""
    return fold(text).replace(" ", "") or text.strip()


def find(name: str, names: Sequence[str]) -> int | None:
    """The place of `name` in `names`: as spelled, or else its only other spelling."""
    if name in names:
        return names.index(name)
    wanted = key(name)
    found = [i for i, other in enumerate(names) if key(other) == wanted]
    return found[0] if len(found) == 1 else None


class _Words:
    """`header in words` where the header has one of the words. A `*` stands for any letters."""

    def __init__(self, words: str) -> None:
        patterns = (word.replace("*", r"\w*").replace("_", " ") for word in words.split())
        self._pattern = re.compile(rf"(?<!\w)(?:{'|'.join(patterns)})(?!\w)")

    def __contains__(self, header: str) -> bool:
        return self._pattern.search(fold(header[:200])) is not None


YEAR = _Words("year epiyear isoyear mmwryear yr annee *jahr ano anio anno jaar 年")
MONTH = _Words("month* mois monat mes mese maand 月")
WEEK = _Words("week* *week wk epiwk semaine *woche kw se ew sem semana settimana *週*")
DAY = _Words("day jour tag dia giorno dag 日")
DATE = _Words("date* *datum data fecha dato day jour tag dia time* period week* onset дата *日付* *日期* *날짜*")
START = _Words(
    "start* weekstart* *startdate sdate begin* weekbegin* *beginn commenc* weekcommenc* wc w_c week_of$ from first_day "
    "debut ini inic* inizio desde *anfang von начал* *開始* *开始* *시작*"
)
END = _Words(
    "end ending ended weekend* *enddate edate w_e to until last_day fin fim fine final hasta *ende bis конец "
    "*終了* *结束* *종료*"
)

CASES = _Words(
    "case* cas casos casi *fall *falle *faelle confirm* positi* infect* incidence "
    "случа* *陽性* *感染* *确诊* *確診* *病例* *확진*"
)
NOT_CASES = _Words(
    "death* dead died deces tod* recover* hosp* icu tests tested rate ratio per % percent* pct avg average "
    "mean smoothed positivity active current* probable suspect*"
)
NOT_COUNTS = _Words("lat latitude lon long longitude id uid fips code index pop population age")
NEW = _Words("new* daily weekly incidence nuov* nouveau* nouvelle* neu* nuevo* novo* diario* *新規* *新增* *신규*")
CUMULATIVE = _Words("cum cumul* kumul* acumul* accumul* running to_date *累計* *累计* *累積* *누적*")
TOTAL = _Words("total* totaal totaux sum summe somme gesamt* insgesamt overall итого всего *合計* *合计* *합계*")
FOOTNOTE = _Words("source* note* quelle fuente fonte exported updated")
EVERYONE = _Words("all alle tous toutes todos tutti both")
CURRENT = _Words("active current* prevalence in_bed in_hospital occup* *現在*")
ROLLING = _Words("weekly rolling 7_day* 7day* 14_day* 14day*")
AVERAGE = _Words("avg average mean smoothed")
PLACE = _Words(
    "countr* region* state province* county city district area* location place entity borough "
    "bundesland land pays pais departement prefecture"
)
