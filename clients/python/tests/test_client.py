"""The package against the real command. The households are synthetic."""

import json
import pickle
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import laborlab

N = 120
WORKER = {"hours": "hours", "wage": "wage"}
SPEC = {
    "title": "<b>Ann</b> 😀",
    "model": "job-choice",
    "data": {"id": "hhid", "where": "not missing(other)"},
    "nonlabor_income": "other",
    "tax_system": Path("law.yaml"),
    "segments": {
        "active": {
            "where": "not retired",
            "workers": {"ann": {**WORKER, "offers": {"points": np.array([0, 2000])}}},
            "utility": "income * log(consumption) + (work + north * (region == 'Umeå') + held) * (ann.hours > 0)",
            "parameters": {"income": 1, "work": 0, "north": 0, "held": {"fixed": 0.1 + 0.2}},
        },
        "retired": {"workers": {"ann": {**WORKER, "fixed": True}}},
    },
}
CUT = {"title": "Cut", "rules": {"tax": "0.1 * earnings"}}


def covariates(data, rate):
    """With two jobs, the model is a binary logit in these."""
    other = data.other.to_numpy(float)
    gain = np.log(other + (1 - rate) * 2000 * data.wage) - np.log(other)
    return np.column_stack([gain, np.ones(len(data)), data.region == "Umeå"])


def works(data, rate, beta):
    return 1 / (1 + np.exp(-covariates(data, rate) @ np.asarray(beta)[:3] - 0.3))


def draw_survey():
    random = np.random.default_rng(1)
    data = pd.DataFrame(
        {
            "wage": random.lognormal(2, 0.5, N),
            "other": pd.array(random.uniform(1e3, 9e3, N) / 3, "Float64"),
            "region": pd.Categorical(random.choice(["NA", "Umeå", 'a "b", $(c)'], N)),
            "retired": np.arange(N) >= 110,
            "mixed": [1, "two", None] * (N // 3),
            7: pd.period_range("2020", periods=N, freq="M"),
        },
        # No two of these ids differ as doubles.
        index=pd.Index(2**62 + np.arange(N), name="hhid"),
    )
    data["band"] = pd.cut(data.wage, [0, 7, 100])
    data["hours"] = 2000 * (random.random(N) < works(data, 0.3, [1.5, -2.3, 0]))
    data.loc[data.index[4], "other"] = pd.NA
    return data


SURVEY = draw_survey()
KNOWN = SURVEY[SURVEY.other.notna()]
ACTIVE = KNOWN[~KNOWN.retired]
WITHOUT_THE_RETIRED = pytest.mark.filterwarnings("ignore:.*has no unit in the data frame")


@pytest.fixture(scope="module", autouse=True)
def folder(tmp_path_factory):
    """A working directory and a temporary one with awkward names. Nothing may be left in the second."""
    root = tmp_path_factory.mktemp("client") / "a b & 'c' %PATH%"
    (root / "temporary").mkdir(parents=True)
    (root / "law.yaml").write_text("rules: { tax: 0.3 * earnings }")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(root)
        patch.setattr(tempfile, "tempdir", str(root / "temporary"))
        yield root
    assert list((root / "temporary").iterdir()) == []


@pytest.fixture(scope="module")
def fit(folder):
    data = SURVEY.copy()
    estimated = laborlab.estimate(SPEC, data=data)
    # The fit must keep the data as they were.
    data.loc[:, "wage"] = 1.0
    return estimated


def test_the_estimates_are_those_of_a_logit(fit):
    x, y, beta = covariates(ACTIVE, 0.3), ACTIVE.hours.to_numpy() > 0, np.zeros(3)
    for _ in range(30):
        p = works(ACTIVE, 0.3, beta)
        covariance = np.linalg.inv(x.T * (p * (1 - p)) @ x)
        beta = beta + covariance @ x.T @ (y - p)
    errors = np.sqrt(np.diag(covariance))
    assert list(fit.params.index) == ["active.income", "active.work", "active.north", "active.held"]
    assert fit.params["active.held"] == 0.1 + 0.2
    assert_allclose(fit.params[:3], beta, atol=1e-5)
    assert_allclose(fit.bse, [*errors, np.nan], rtol=1e-4)
    assert_allclose(fit.cov_params(), np.pad(covariance, (0, 1), constant_values=np.nan), atol=1e-4)
    assert_allclose(fit.conf_int()[0][:3], beta - 1.959964 * errors, atol=1e-4)
    assert_allclose(fit.conf_int(0.1)[1][:3], beta + 1.644854 * errors, atol=1e-4)
    assert fit.llf == pytest.approx(np.log(np.where(y, p, 1 - p)).sum())
    assert (fit.nobs, fit.converged) == (N - 1, True)


def test_percentile_intervals_are_not_passed_off_as_normal_ones(fit):
    lopsided = pickle.loads(pickle.dumps(fit))
    lopsided.parameters["high"] += 0.1
    with pytest.raises(laborlab.InputError, match="only alpha"):
        lopsided.conf_int(0.1)


def test_the_summary_is_text_and_a_table(fit):
    assert f"{fit.params['active.income']:.5g}" in str(fit.summary())
    assert "120 read, 119 used, 1 left out" in str(fit.summary())
    page = fit._repr_html_()
    assert "<table" in page
    assert "&lt;b&gt;Ann&lt;/b&gt; 😀" in page


def test_a_simulation_gets_the_data_again_with_ids_digits_and_missing_values(fit):
    result = laborlab.simulate(fit, [CUT, "law.yaml"], draws=2, by="band", what=["headline", "groups", "households"])
    households = result["households"].set_index("id")
    assert list(households.index) == list(KNOWN.index)
    idle = KNOWN[KNOWN.retired & (KNOWN.hours == 0)]
    assert len(idle) > 0
    assert list(households.baseline_consumption[idle.index]) == list(idle.other)
    before, after = (works(ACTIVE, rate, fit.params) for rate in (0.3, 0.1))
    assert_allclose(households.reform_participation_ann[ACTIVE.index], after)
    change = result["headline"].query("figure == 'change.hours.ann'").set_index("reform")
    assert_allclose(change.estimate[["Cut", "law.yaml"]], [2000 * (after - before).sum() / (N - 1), 0], atol=1e-9)
    assert change.low["Cut"] < change.estimate["Cut"] < change.high["Cut"]
    shares = result["groups"].query("reform == 'Cut' and by == 'band' and figure == 'share'").set_index("group")
    assert shares.estimate["(0, 7]"] == pytest.approx((KNOWN.wage <= 7).mean())


@WITHOUT_THE_RETIRED
def test_a_saved_fit_holds_no_survey_and_takes_one_again(fit):
    fit.save("fit.json")
    assert json.loads(Path("fit.json").read_text("utf-8"))["data"]["file"] is None
    loaded = laborlab.load_fit("fit.json", data=ACTIVE)
    assert loaded.params.equals(fit.params)
    rows = laborlab.elasticities(loaded, step=0.05, intervals=False)
    own = rows.query("by == 'all' and cause == 'wage' and not compensated and margin == 'total'").squeeze()
    before, after = (works(ACTIVE.assign(wage=factor * ACTIVE.wage), 0.3, fit.params).mean() for factor in (1, 1.05))
    assert own["estimate"] == pytest.approx(np.log(after / before) / np.log(1.05))
    assert np.isnan(own["std_error"])


@WITHOUT_THE_RETIRED
def test_a_sweep_has_a_row_for_each_value_and_figure(fit):
    flat = {"parameters": {"rate": 0}, "rules": {"tax": "rate * earnings"}}
    rows = laborlab.simulate(fit, flat, ACTIVE, sweep="rate=0.1,0.5", intervals=False).query("figure == 'net_tax'")
    revenue = [np.mean(rate * 2000 * ACTIVE.wage * works(ACTIVE, rate, fit.params)) for rate in rows.value]
    assert_allclose(rows.estimate, revenue)
    assert list(rows.value) == [0.1, 0.5]


def test_incentives_under_flat_taxes():
    rates = laborlab.incentives(SPEC, SURVEY, reform=CUT).query("by == 'all'")
    assert list(rates.system) == ["baseline", "baseline", "reform", "reform"]
    assert_allclose(rates["mean"], [0.3, 0.3, 0.1, 0.1])


def test_without_aversion_the_best_tax_distorts_least(fit):
    tax = {"parameters": {"rate": 0.2, "head": 0}, "rules": {"tax": "rate * earnings + head"}, "balance": "head"}
    with pytest.warns(laborlab.LaborlabWarning, match="bound") as caught:
        best = laborlab.optimize(fit, tax, {"rate": (0.3, 0.6)}, aversion=0, starts=1, intervals=False)
    assert caught[0].filename == __file__
    assert_allclose(
        best.set_index("figure").estimate[["best.rate", "social_welfare.gain_percent"]], [0.3, 0], atol=1e-4
    )


def test_refusals_are_errors_in_the_commands_words():
    tobit = {"model": "tobit", "outcome": "wage^2 * hours"}
    with pytest.raises(laborlab.InputError, match=r"the data frame.*\(row 5\)"):
        laborlab.estimate({**tobit, "covariates": ["log(if(missing(other), -1, 1))"]}, SURVEY)
    with pytest.raises(laborlab.UntrustworthyFitError, match="wage") as caught:
        laborlab.estimate({**tobit, "covariates": ["wage", "2 * wage"]}, SURVEY)
    assert "CANNOT BE TRUSTED" in str(caught.value.fit.summary())
    assert caught.value.fit.cov_params().isna().all(axis=None)


def test_mistakes_are_caught_before_the_command_runs(fit, monkeypatch):
    monkeypatch.setenv("LABORLAB_COMMAND", "no-such-laborlab")
    with pytest.raises(laborlab.InputError, match="holds NaN"):
        laborlab.estimate({"seed": np.nan})
    with pytest.raises(laborlab.InputError, match="give a survey as `data`"):
        laborlab.estimate({"data": SURVEY})
    with pytest.raises(laborlab.InputError, match="Choose `what` from"):
        laborlab.simulate(fit, CUT, what="all")
    with pytest.raises(laborlab.LaborlabError, match="npm install"):
        laborlab.estimate(SPEC, SURVEY)
