"""The public sources: where each is published, whom to credit, and how its file is read."""

import csv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from epidash.errors import InputError

_JHU = "https://raw.githubusercontent.com/CSSEGISandData/COVID-19/master/csse_covid_19_data"


@dataclass(frozen=True)
class Source:
    title: str
    credit: str
    file: str
    url: str
    parse: Callable[[Path], pd.DataFrame]

    def load(self, path: Path) -> pd.DataFrame:
        """The source's table from `path`, or an InputError if the file is something else."""
        try:
            header, *_, last = csv.reader(_ends(path))
            table = self.parse(path)
            if len(last) == len(header) and not table.empty:
                return table
        except (ValueError, LookupError, TypeError, OSError, csv.Error):
            pass
        raise InputError(
            "data", f"{self.file} is cut short or is not the expected table. Run `epidash data pull` again."
        )


def _ends(path: Path) -> list[str]:
    lines = path.read_text(encoding="utf-8").strip().splitlines()
    return [lines[0], lines[-1]]


def _read(path: Path) -> pd.DataFrame:
    # Only an empty cell is missing: NA is Namibia.
    return pd.read_csv(path, keep_default_na=False, na_values=[""], low_memory=False)


def _by_day(wide: pd.DataFrame, date_format: str) -> pd.DataFrame:
    return wide.astype(float).T.set_axis(pd.to_datetime(wide.columns, format=date_format)).sort_index()


def _cases(path: Path) -> pd.DataFrame:
    """Cumulative cases, a column a country: its own row without overseas territories, else its provinces."""
    rows = _read(path)
    country, own = rows["Country/Region"], rows["Province/State"].isna()
    kept = own | ~country.isin(country[own])
    counts = rows[kept].iloc[:, 4:].astype(float)
    return _by_day(counts.groupby(country[kept].to_numpy()).sum(), "%m/%d/%y").asfreq("D").ffill()


def _populations(path: Path) -> pd.DataFrame:
    rows = _read(path)
    countries = rows[rows["Province_State"].isna()].drop_duplicates("Country_Region")
    return countries.set_index("Country_Region")[["iso3", "Population"]].astype({"Population": float})


def _new_york(path: Path) -> pd.DataFrame:
    rows = _read(path)
    days = pd.to_datetime(rows["date_of_interest"], format="%m/%d/%Y")
    counts = rows[["CASE_COUNT", "HOSPITALIZED_COUNT"]].astype(float).set_axis(pd.DatetimeIndex(days))
    return counts.sort_index().asfreq("D").fillna(0.0)


def _admissions(path: Path) -> pd.DataFrame:
    """Admissions a day, a column for each ISO code. A value is the total of the 7 days up to its date."""
    rows = _read(path).iloc[:, :4].set_axis(["name", "code", "day", "total"], axis=1).dropna()
    rows["day"] = pd.to_datetime(rows["day"], format="%Y-%m-%d") - pd.Timedelta(days=3)
    weekly = rows.pivot_table(index="day", columns="code", values="total").asfreq("D")
    return weekly.interpolate(limit=6, limit_area="inside") / 7


def _stringency(path: Path) -> pd.DataFrame:
    """The index from 0 to 100, a column for each ISO code and for each state, such as US_NY."""
    rows = _read(path)
    rows = rows[rows["Jurisdiction"].isin(["NAT_TOTAL", "STATE_TOTAL"])]
    codes = rows["RegionCode"].astype(object).fillna(rows["CountryCode"])
    return _by_day(rows.iloc[:, 7:].set_axis(pd.Index(codes))[~codes.duplicated().to_numpy()], "%d%b%Y")


CASES = Source(
    "Cases by country",
    "JHU CSSE COVID-19 Data (CC BY 4.0)",
    "time_series_covid19_confirmed_global.csv",
    f"{_JHU}/csse_covid_19_time_series/time_series_covid19_confirmed_global.csv",
    _cases,
)
POPULATIONS = Source(
    "Populations",
    CASES.credit,
    "UID_ISO_FIPS_LookUp_Table.csv",
    f"{_JHU}/UID_ISO_FIPS_LookUp_Table.csv",
    _populations,
)
NEW_YORK = Source(
    "New York City",
    "NYC Department of Health and Mental Hygiene",
    "nyc_data-by-day.csv",
    "https://raw.githubusercontent.com/nychealth/coronavirus-data/master/trends/data-by-day.csv",
    _new_york,
)
ADMISSIONS = Source(
    "Hospital admissions",
    "Our World in Data, from official sources",
    "owid_weekly-hospital-admissions-covid.csv",
    "https://ourworldindata.org/grapher/weekly-hospital-admissions-covid.csv",
    _admissions,
)
STRINGENCY = Source(
    "Stringency index",
    "Oxford COVID-19 Government Response Tracker, Blavatnik School of Government (CC BY 4.0)",
    "OxCGRT_timeseries_StringencyIndex_v1.csv",
    "https://raw.githubusercontent.com/OxCGRT/covid-policy-dataset/main/data/timeseries_indices/"
    "OxCGRT_timeseries_StringencyIndex_v1.csv",
    _stringency,
)
SOURCES = (CASES, POPULATIONS, NEW_YORK, ADMISSIONS, STRINGENCY)
