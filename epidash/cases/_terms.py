"""What the words in a header suggest about weeks and about lists of patients."""

from epidash.cases import words
from epidash.cases.words import _Words

ISO = _Words("iso isoweek* isoyear* isowk")
CDC = _Words("cdc* mmwr*")
EPIDEMIOLOGICAL = _Words("epi epiweek* epiwk epiyear epidemiolog* se ew sem_not sem_pri semepi")
CDC_REPORT = _Words("mmwr* ilinet ilitotal fluview nrevss total_specimens")
"""Headings of the CDC's own files, whose weeks are plain `WEEK`."""

IDENTIFIER = _Words(
    "id uid uuid identifier identifiant identificador caseid patientid personid recordid objectid rowid fid mrn "
    "ssn zip zipcode postcode postal_code phone *番号* *编号*"
)
NUMBERING = _Words("no nr num number numero nummer case patient person subject record row serial index code fall")
"""Headers of identifiers, but sometimes of counts."""
AGE = _Words("age ageyears ageyrs alter edad idade eta leeftijd wiek возраст *年齢* *年龄* 年代 나이")
BIRTH = _Words("birth* dob born *geburt* naissance nacimiento nasc* nascita")
COUNT = _Words("cases casos casi *falle *faelle count counts n value* anzahl* nombre total* freq* unknown all")
STEP = _Words("t time times index period step")
"""Headers of numbered days or weeks that do not say which."""
DAYS = _Words("days daily")


def is_personal(name: str) -> bool:
    """Whether a header says that its numbers are identifiers or ages. `Age 0-4` heads counts."""
    if name in COUNT or name in words.NEW or name in words.CUMULATIVE:
        return False
    return name in IDENTIFIER or (name in AGE and not any(map(str.isdecimal, name)))
