"""The whole GB run beside pandapower's PTDF route to marginal km, and at ten times the size."""

import numpy as np
import pandas as pd

from gridtariff import load, run
from tests.benchmarks.race import Race
from tests.support.paths import case
from tests.support.transport import pandapower_flows_mw, pandapower_network

BACKGROUNDS = ("single", "demand_security", "pseudo_cba")


def ptdf_route(study, results):
    """One PTDF matrix, then each background's km. Building and scaling are not timed."""
    from pandapower.pypower.makePTDF import makePTDF

    net, nodal = pandapower_network(study), results["marginal_km"]
    pandapower_flows_mw(net, 0.0)
    ppc, cost_km = net._ppc, results["flows"]["cost_km"].to_numpy()
    reference = list(nodal["node"]).index(
        results.runs["transport"].inputs.parameter("reference_node")
    )
    demand_mw = study["nodes"]["demand_mw"].to_numpy()
    injections = [nodal[f"generation_{name}_mw"].to_numpy() - demand_mw for name in BACKGROUNDS]

    def marginal_km():
        ptdf = makePTDF(
            ppc["baseMVA"], ppc["bus"], ppc["branch"], reference, using_sparse_solver=True
        )
        flows = [ptdf @ injection for injection in injections]
        return [cost_km @ np.abs(ptdf + flow[:, None]) - cost_km @ np.abs(flow) for flow in flows]

    np.testing.assert_allclose(marginal_km()[0], nodal["marginal_km_single"], atol=1e-4)
    return marginal_km


def enlarged(study, copies):
    """Copies of the network, each joined to the one before at three MITS nodes."""

    def copied(name, *columns):
        given = study[name]
        parts = [
            given.assign(**{c: given[c] + (f"/{n}" if n else "") for c in columns})
            for n in range(copies)
        ]
        return pd.concat(parts, ignore_index=True)

    nodes = copied("nodes", "node", "site_name")
    ends = study["nodes"].query("mits").nlargest(3, "demand_mw").index
    size, names = len(study["nodes"]), nodes["node"]
    ties = [
        {
            "circuit": f"tie {n} {end}",
            "from_node": names[end + size * (n - 1)],
            "to_node": names[end + size * n],
            "x_pct": 1.0,
            "ohl_km": 50.0,
            "expansion_factor": 1.0,
            "local": False,
        }
        for n in range(1, copies)
        for end in ends
    ]
    circuits = pd.concat(
        [copied("circuits", "circuit", "from_node", "to_node"), pd.DataFrame(ties)],
        ignore_index=True,
    )
    return study.with_tables(
        nodes=nodes, circuits=circuits, generators=copied("generators", "station", "node")
    )


def races():
    study = load(case("transport/gb"))
    title = "GB transport model and TNUoS tariffs: five backgrounds, three methods"
    peer = ptdf_route(study, run(study))
    yield Race(title, lambda: run(study), peer, "pandapower PTDF, three backgrounds' km", goal=0.15)
    large = enlarged(study, 10)
    yield Race(
        "The same at ten times the size",
        lambda: run(large),
        lambda: run(study),
        "Ours at GB size",
        goal=12,
        repeats=3,
    )
