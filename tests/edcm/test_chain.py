"""Tariffs straight from the power flow, and quotes for new Connectees."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import gridtariff
from gridtariff.edcm import tariff_model
from gridtariff.edcm.categories import NUF_COLUMNS
from gridtariff.edcm.schema.network import FLOW_COLUMNS
from gridtariff.edcm.schema.rates import RATE_NAMES
from gridtariff.schema import Context, InputError
from gridtariff.study import calculate
from tests.edcm.studies import by_site, edited, example, refusal, table, tiny, warnings_on

CACHE = {}
CHARGE1_COLUMNS = ("local_charge1_gbp_per_kva_year", "remote_charge1_gbp_per_kva_year")
RATES = list(RATE_NAMES)


def run(study):
    return calculate(study, cache=CACHE)


@pytest.fixture
def dno():
    study = example("dno")
    del study["new_sites"]
    return study


def with_row(study, name, row):
    return study.with_tables(**{name: table(*study[name].to_dict("records"), row)})


def test_the_chain_equals_lric_fed_to_edcm(dno):
    lric = run(gridtariff.Study({n: t for n, t in dno.items() if n not in ("sites", "levels")}))
    charges, nufs = (
        lric["charges"].set_index(["demand_type", "node"]),
        lric["nufs"].set_index("node"),
    )
    sites, locations = [], []
    for site in dno["sites"].to_dict("records"):
        nodes, generates = site.pop("nodes").split(";"), site["generation_dominated"] is True
        at = charges.loc["generation" if generates else "demand"].loc[nodes]
        kva = np.hypot(*(at[name] for name in FLOW_COLUMNS)) + 1e-9
        locations.append(
            {"location_id": site["site_id"], **at[list(FLOW_COLUMNS)].sum()}
            | {name: np.average(at[name], weights=kva) for name in CHARGE1_COLUMNS}
        )
        for name in () if generates else NUF_COLUMNS:
            if pd.isna(site[name]):
                site[name] = np.average(nufs[name][nodes], weights=nufs["demand_kw"][nodes])
        sites.append(site | {"location_id": site["site_id"]})
    pasted = {"sites": table(*sites), "locations": table(*locations)}
    fed = run(gridtariff.Study(pasted | {name: dno[name] for name in ("levels", "parameters")}))
    chained = run(dno)
    assert "lric" not in fed.runs
    assert chained["tariffs"][RATES].equals(fed["tariffs"][RATES])
    pd.testing.assert_frame_equal(chained["edcm_summary"], fed["edcm_summary"], rtol=1e-9)


def test_a_branch_rating_moves_a_tariff(dno):
    before = by_site(run(dno), "tariffs")["import_super_red_p_per_kwh"]
    uprated = edited(dno, "branches", "ELM_L1", winter_rating_mva=32)
    after = by_site(run(uprated), "tariffs")["import_super_red_p_per_kwh"]
    assert after["S08"] < before["S08"] - 0.5
    assert after["S09"] == before["S09"]  # in the other GSP group


@pytest.mark.parametrize(("first", "wanted"), [(4, 1), (1, 0)])
def test_several_nodes_are_averaged_before_the_floor(dno, first, wanted):
    runs = run(dno).runs
    lric = runs["lric"].outcome
    charges = lric.tables["charges"].copy()
    for node, kw, charge in (("DCA33", -3000, first), ("DCB33", -1000, -8)):
        charges.loc[charges["node"] == node, [*FLOW_COLUMNS, CHARGE1_COLUMNS[0]]] = kw, 0, charge
    context = Context({"lric": replace(lric, tables={**lric.tables, "charges": charges})})
    workings = by_site(tariff_model.calculate(runs["edcm"].inputs, context).tables, "site_workings")
    assert workings.loc["S02", CHARGE1_COLUMNS[0]] == approx(wanted)


def test_overrides_are_used_and_shown(dno):
    plain = by_site(run(dno), "site_workings").loc["S08"]
    results = run(
        edited(dno, "sites", "S08", local_charge1_override_gbp_per_kva_year=7, nuf_ehv_hv=0)
    )
    site = by_site(results, "site_workings").loc["S08"]
    assert (plain["charge1_source"], site["charge1_source"]) == ("network", "override")
    assert site[list(CHARGE1_COLUMNS)].tolist() == [7, plain[CHARGE1_COLUMNS[1]]]
    levels = by_site(results, "shared_assets").loc["S08"]
    assert levels["nuf_source"].tolist() == ["network"] * 3 + ["override"]
    assert levels["nuf"].iloc[-1] == 0
    shown = by_site(results, "tariffs")["overrides"]
    assert shown[shown != ""].to_dict() == {
        "S07": "Factor for EHV circuits",
        "S08": "Local charge 1; Factor for EHV/HV",
    }


def test_a_site_outside_the_network_may_name_a_location(dno):
    study = edited(dno, "sites", "S10", nodes="", location_id="N1")
    site = by_site(run(study.with_tables(locations=tiny()["locations"])), "site_workings").loc[
        "S10"
    ]
    assert site[["charge1_source", *CHARGE1_COLUMNS]].tolist() == ["location", 1.5, 4]


def test_the_network_decides_a_blank_role(dno):
    blank = dno.with_tables(sites=dno["sites"].drop(columns="generation_dominated"))
    assert run(blank)["tariffs"].equals(run(dno)["tariffs"])
    other = {"load": "Works", "node": "SOL33", "methodology": "EDCM"}
    both = with_row(blank, "loads", other | {"max_demand_mw": 0.2, "max_demand_mvar": 0})
    assert (refusal(both).key, refusal(both).column) == ("S13", "generation_dominated")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"nodes": "ELM111"}, 'Did you mean "ELM11"'),
        ({"nodes": ";"}, '";" is not in'),
        ({"nodes": "FEN11"}, "no EDCM demand at FEN11"),
        ({"nodes": "ELM11; FEN11"}, "each of ELM11 and FEN11"),
        ({"generation_dominated": True}, "no generation at ELM11"),
        ({"location_id": "N1"}, "as well as a location"),
    ],
)
def test_a_site_must_be_where_it_says(dno, cells, words):
    problem = refusal(
        edited(dno, "sites", "S08", **cells).with_tables(locations=tiny()["locations"])
    )
    assert (problem.key, problem.column) == ("S08", "nodes")
    assert words in problem.message


@pytest.mark.parametrize(
    ("site", "column", "value"),
    [
        ("S04", "customer_category", "1111"),
        ("S10", "charge1_credit_eligible", False),
        ("S10", "nodes", ""),
    ],
)
def test_disagreement_with_the_network_is_a_warning(dno, site, column, value):
    (warning,) = warnings_on(run(edited(dno, "sites", site, **{column: value})), column)
    assert warning.key == site


def test_a_role_that_contradicts_the_networks_is_a_warning(dno):
    """The mill is modelled as demand, so the generation at its node is somebody else's."""
    neighbour = {"generator": "Farm", "node": "PAP33", "export_capacity_mw": 1, "f_factor": 0.5}
    study = edited(with_row(dno, "generators", neighbour), "sites", "S05", site_id="Paper mill")
    for generates in (True, False):
        results = run(edited(study, "sites", "Paper mill", generation_dominated=generates))
        found = [warning.key for warning in warnings_on(results, "generation_dominated")]
        assert found == ["Paper mill"] * generates


def retariffed(dno, name, column, value):
    """The tariff model's outcome if a column of one of LRIC's results had been otherwise."""
    runs = run(dno).runs
    lric = runs["lric"].outcome
    tables = {**lric.tables, name: lric.tables[name].assign(**{column: value})}
    return tariff_model.calculate(
        runs["edcm"].inputs, Context({"lric": replace(lric, tables=tables)})
    )


def test_unsolved_outages_stay_beside_the_tariffs(dno):
    outcome = retariffed(dno, "charges", "unsolved_outages", "BRA_1")
    assert set(outcome.tables["tariffs"]["unsolved_outages"]) == {"BRA_1"}


def test_a_factor_that_the_network_lacks_is_asked_for(dno):
    with pytest.raises(InputError) as caught:
        retariffed(dno, "nufs", "nuf_132kv_hv", np.nan)
    assert [(p.row, p.column) for p in caught.value.problems] == [(5, "nuf_132kv_hv")]


NEW_DEMAND = {
    "site_id": "Q",
    "nodes": "OXC33",
    "customer_category": "1110",
    "max_import_capacity_kva": 2000,
    "super_red_import_kw_per_kva": 0.6,
    "residual_band": 1,
    "import_consumption_kwh": 9e6,
    "sole_use_meav_gbp": 3e5,
}
LOAD = {"max_demand_mw": 1.8, "max_demand_mvar": 0.5}
NEW_GENERATION = NEW_DEMAND | {
    "residual_band": 0,
    "generation_dominated": True,
    "export_capacity_post_2010_kva": 3000,
    "charge1_credit_eligible": True,
    "super_red_export_kwh": 4e5,
}


@pytest.mark.parametrize(
    ("site", "extra", "name", "row"),
    [
        (NEW_DEMAND, LOAD, "loads", {"load": "Q", "methodology": "EDCM", **LOAD}),
        (
            NEW_GENERATION,
            {"f_factor": 0.7},
            "generators",
            {"generator": "Q", "export_capacity_mw": 3, "f_factor": 0.7},
        ),
    ],
)
def test_a_quote_is_a_rerun_that_changes_no_other_tariff(dno, site, extra, name, row):
    study = dno.with_tables(new_sites=table(site | extra))
    quoted = run(study)
    rerun = run(with_row(with_row(dno, "sites", site), name, row | {"node": "OXC33"}))
    assert quoted["quotes"][RATES].iloc[0].tolist() == rerun["tariffs"][RATES].iloc[-1].tolist()
    assert quoted["tariffs"].equals(run(dno)["tariffs"])
    assert not quoted["tariffs"][RATES].equals(rerun["tariffs"][RATES][:-1])


@pytest.mark.parametrize(
    ("method", "diversity"),
    [
        ("hierarchical", 143 / 149.4 * (56.2 / 59 + 30.1 / 31.8) / 2),
        ("single", 143 / 153.9),
        ("negative_load", 1),
    ],
)
def test_a_quote_adds_to_demand_that_is_diversified(dno, method, diversity):
    site = NEW_DEMAND | LOAD | {"nodes": "HAR33;BRA33"}
    study = edited(dno, "gsps", "ALDER", diversity_method=method, busbar_node="ALD132")
    results = run(study.with_tables(new_sites=table(site)))
    (quote,) = results.runs["quotes"].outcome.workings
    before, after = (
        tables["charges"].set_index(["node", "demand_type"]).filter(like="injection")
        for tables in (results, quote.network.tables)
    )
    pd.testing.assert_frame_equal(after.loc[before.index], before, rtol=1e-7)
    added_kw = -after.drop(before.index)["max_demand_injection_kw"].sum()
    assert added_kw == approx(1800 * diversity)


def test_a_quote_shows_its_overrides_and_unsolved_outages(dno):
    site = NEW_DEMAND | LOAD | {"remote_charge1_override_gbp_per_kva_year": 0}
    quote = run(dno.with_tables(new_sites=table(site)))["quotes"].iloc[0]
    assert quote[["overrides", "unsolved_outages"]].tolist() == ["Remote charge 1", ""]


def test_quotes_do_not_affect_each_other():
    study = example("edcm")
    first = study["new_sites"].iloc[0].to_dict()
    both = with_row(study, "new_sites", first | {"site_id": "Q2"})
    assert (
        run(both)["quotes"][RATES].to_numpy().tolist()
        == run(study)["quotes"][RATES].to_numpy().tolist() * 2
    )


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        ({"site_id": "S01"}, "site_id", "already in sites"),
        ({"max_demand_mw": None}, "max_demand_mw", "power flow needs it"),
        ({"max_demand_mw": 900}, "site_id", "with this site added"),
        ({"dsm_capacity_kva": 1e6}, "dsm_capacity_kva", "above"),
        ({"connectee_type": "dno_type_c"}, "connectee_type", "no quote"),
    ],
)
def test_a_bad_quote_is_located(dno, cells, column, words):
    problem = refusal(dno.with_tables(new_sites=table(NEW_DEMAND | LOAD | cells)))
    assert (problem.table, problem.row, problem.column) == ("new_sites", 0, column)
    assert words in problem.message


def test_a_quote_says_when_it_overloads_the_network(dno):
    site = NEW_DEMAND | {"nodes": "ELM11", "max_demand_mw": 5, "max_demand_mvar": 1}
    (warning,) = warnings_on(run(dno.with_tables(new_sites=table(site))), "new_sites")
    assert "with this site added" in warning.message
    assert "ELM_T1" in warning.message
