"""The questions that the page asks about a file."""

from pathlib import Path

from playwright.sync_api import expect

FILES = Path(__file__).parents[1] / "fixtures" / "cases"


def test_each_kind_of_question_is_answered_on_the_page(new_tab):
    page = new_tab(width=375).open("data").page
    reading = page.locator(".reading")

    def choose(field, label):
        page.select_option(f"[data-field={field}] select", label=label)

    page.set_input_files("#case-file", FILES / "line_list.csv")
    expect(reading).to_contain_text("holds identifiers")
    choose("count", "one case, as in a list of patients")
    expect(reading).to_contain_text("12 cases on 9 days")
    expect(reading).not_to_contain_text("case_id")

    page.set_input_files("#case-file", FILES / "bare.txt")
    page.fill("[data-field=first_date] input", "2024-01-08")
    choose("every", "week")
    expect(reading).to_contain_text("135 cases on 56 days, 2024-01-08")

    page.set_input_files("#case-file", FILES / "float_year_week.csv")
    expect(reading).to_contain_text("56 days, 2023-02-06")
    choose("weeks", "CDC (Sun-Sat)")
    expect(reading).to_contain_text("56 days, 2023-02-05")

    page.set_input_files("#case-file", {"name": "a.csv", "mimeType": "text/csv", "buffer": b"date,n\n"
                                        b"2020-03-01,9\n2020-03-02,<5\n2020-03-03,6\n"})  # fmt: skip
    choose("hidden", "no report")
    expect(reading).to_contain_text("There was no report on 2020-03-02")
    assert page.evaluate("epidash.store.extra.cases") == [9, None, 6]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
