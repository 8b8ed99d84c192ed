"""The strip on a paper's page, and R0 and the doubling time as controls."""

import pytest
from playwright.sync_api import expect


def test_a_page_switches_between_the_papers_epidemic_and_the_users(tab):
    tab.open("outbreak?v=1&place=Utopia&population=800000&start_date=2026-01-05")
    strip = tab.open("timing").page.locator(".strip")
    expect(strip).to_contain_text("COVID-19 in Brasília")

    tab.press("Yours")
    expect(strip).to_contain_text("Your outbreak in Utopia. Influenza, seasonal. 800,000 people, 50% immune.")
    assert "2026" in tab.settle().answer and tab.store("options.burden.admission_share") == 0.0087
    expect(tab.open(tab.page.url).page.locator(".strip")).to_contain_text("Your outbreak in Utopia")

    tab.type("t_start", 3).press("Reset")
    expect(strip).to_contain_text("The measure below is")
    tab.press("The paper's")
    expect(strip).to_contain_text("COVID-19 in Brasília")
    tab.page.select_option("#strip-disease", "measles")
    expect(strip).to_contain_text("Measles, as a starting point. 3,000,000 people. R0 is 15")
    tab.press("Undo the disease")
    expect(strip).to_contain_text("COVID-19 in Brasília")


def test_r0_and_the_doubling_time_set_each_other(tab):
    tab.open("threshold").type("r0", "2,5", "spread")
    assert tab.params["alpha"] == 0.375 and "alpha=0.375" in tab.page.url
    expect(tab.control("doubling_days", "spread")).to_have_value("3.08")

    tab.type("doubling_days", -2, "spread")
    expect(tab.page.locator("[data-name=doubling_days] .error")).to_contain_text("cannot halve that fast")
    tab.type("doubling_days", 10, "spread")
    assert tab.params["alpha"] == pytest.approx(0.15 + 0.0693147)
    expect(tab.control("r0", "spread")).to_have_value("1.462")


def test_a_page_says_when_the_outbreak_has_changed_since(tab):
    tab.open("outbreak?v=1&place=Utopia&cases_per_day=60")
    strip = tab.open("waves").press("Yours").page.locator(".strip")
    expect(strip).to_contain_text("Your outbreak in Utopia")
    earlier = tab.settle().page.url

    tab.open("outbreak?v=1&place=Erewhon&cases_per_day=120")
    expect(tab.open(earlier).page.locator(".strip .notice")).to_contain_text("now has other values")
    tab.press("Use the current ones")
    expect(strip).to_contain_text("Your outbreak in Erewhon")
    expect(strip.locator(".notice")).to_have_count(0)
