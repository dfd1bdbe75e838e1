"""The manual's examples run, and it names the whole vocabulary."""

import re
from pathlib import Path

import pytest

import dpsweep
from dpsweep.kernels import correlations
from dpsweep.vocabulary import INPUTS, OUTPUTS

from .rigs import PHASES

ROOT = Path(__file__).parent.parent


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_readme_example_prints_what_it_says(capsys):
    (example,) = blocks("README.md", "python")
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*# (.*)$", example, re.MULTILINE)


def test_the_study_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "foam.toml").write_text(*blocks("docs/studies.md", "toml"))
    names = {}
    exec(*blocks("docs/studies.md", "python"), names)
    assert names["clean"].notnull().all()


def test_the_declared_example_is_a_model(monkeypatch):
    monkeypatch.setitem(correlations.MODELS, "example", None)
    exec(*blocks("docs/architecture.md", "python"), dict(vars(correlations.models)))
    inputs = PHASES | {"diameter": 2e-3, "mass_flux": 100, "quality": [0.1, 0.3]}
    ours = dpsweep.gradient(model="example", **inputs)
    stock = dpsweep.gradient(model="mishima_hibiki", friction="laminar", **inputs)
    assert ours.friction_gradient == pytest.approx(stock.friction_gradient)
    assert ours.status.tolist() == [0, 1]


def test_every_input_and_output_is_documented():
    page = (ROOT / "docs" / "inputs-and-outputs.md").read_text(encoding="utf-8")
    assert [name for name in [*INPUTS, *OUTPUTS["gradient"], *OUTPUTS["channel"]] if f"`{name}`" not in page] == []
