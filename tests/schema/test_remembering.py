"""What is worked out once is never given for other declarations or other inputs."""

import gc
import weakref
from dataclasses import replace

import pytest

import gridtariff
from gridtariff import bundled
from gridtariff.figures.run import runs_in
from gridtariff.schema import Inputs, Text
from gridtariff.schema.model import once_per_inputs
from gridtariff.schema.names import spellings


def test_an_index_follows_its_declarations_though_they_come_and_go():
    for number in range(600):
        name = f"c{number}"
        assert spellings([Text(name, "Label", "")]) == {"label": name, name: name}


def test_a_caller_cannot_spoil_an_index():
    declared = [Text("site", "Site", "")]
    spellings(declared).clear()
    assert spellings(declared) == {"site": "site"}


def test_work_is_shared_only_for_the_same_inputs_and_arguments():
    calls = []

    @once_per_inputs
    def scale(inputs, factor):
        calls.append(factor)
        return inputs.parameter("kw") * factor

    inputs = Inputs({}, {"kw": 2})
    edited = [scale(inputs, 3), scale(inputs, 3), scale(inputs, 4)]
    assert [*edited, scale(replace(inputs, parameters={"kw": 5}), 3)] == [6, 6, 8, 15]
    assert calls == [3, 4, 3]


@pytest.mark.parametrize("kind", ["tnuos", "dno", "duos"])
def test_a_run_is_freed_without_a_search_for_cycles(kind):
    study = gridtariff.load(bundled.example(kind))
    gc.disable()
    try:
        runs = list(map(weakref.ref, runs_in(gridtariff.run(study))))
        assert {run() for run in runs} == {None}
    finally:
        gc.enable()
