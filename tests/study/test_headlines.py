"""The figures for a front page."""

import re
from functools import cache

import pytest

import gridtariff
from gridtariff import bundled
from gridtariff.study.headlines import headlines


@cache
def results_of(kind):
    return gridtariff.run(gridtariff.load(bundled.example(kind)))


def test_edcm_headlines_agree_with_the_tables():
    results = results_of("edcm")
    figures = {one.label: one for one in headlines(results)}
    forecast = results["forecast_charges"].set_index("name")
    assert figures["EDCM revenue"].value == pytest.approx(forecast["total_gbp"].sum())
    assert figures["EDCM unexplained difference"].text == "0 £/year"
    assert figures["EDCM sites"].value == len(results["tariffs"])
    for label, name in (
        ("Largest EDCM rise", forecast["change_gbp"].idxmax()),
        ("Largest EDCM fall", forecast["change_gbp"].idxmin()),
    ):
        assert figures[label].value == pytest.approx(forecast["change_gbp"][name], abs=0.005)
        assert figures[label].detail.startswith(name) and figures[label].confidential


def test_tnuos_headlines_are_those_of_todays_method():
    figures = {one.label: one for one in headlines(results_of("tnuos"))}
    assert figures["Revenue at the tariffs"].value == pytest.approx(3.2e9)
    tariffs = results_of("tnuos")["demand_tariffs"].query("method == 'cmp213'")
    assert figures["Highest HH demand tariff"].value == tariffs["hh_tariff_gbp_per_kw"].max()


def test_a_short_list_keeps_each_models_first_figures_and_the_warnings():
    labels = [one.label for one in headlines(results_of("dno"), most=4)]
    assert labels == [
        "EDCM revenue",
        "EDCM demand revenue target",
        "Highest charge 1",
        "Warnings",
    ]


def test_tariffs_come_before_the_bills_made_from_them():
    labels = [one.label for one in headlines(results_of("edcm"))]
    assert labels[0] == "EDCM revenue" and "EDCM bills" in labels


@pytest.mark.parametrize("kind", ["edcm", "duos"])
def test_each_distribution_figure_says_whose_it_is(kind):
    *figures, _ = headlines(results_of(kind))
    for one in figures:
        assert re.search("EDCM|CDCM|LDNO|all charges", one.label), one.label
