import numpy as np
import pytest

import betawidgets as bw

FRENCH = bw.sample_factors()
FACTORS = FRENCH[["Mkt-RF", "SMB", "HML"]]


@pytest.mark.parametrize("newey_west", [False, True])
def test_agrees_with_statsmodels(newey_west):
    from statsmodels.regression.linear_model import OLS
    from statsmodels.stats.outliers_influence import variance_inflation_factor

    design, excess = FACTORS.assign(const=1), FRENCH.Utilities - FRENCH.RF
    options = {"cov_type": "HAC", "cov_kwds": {"maxlags": 6}, "use_t": True} if newey_west else {}
    theirs, alone = OLS(excess, design).fit(**options), OLS(excess, design[["Mkt-RF", "const"]]).fit()
    ours = bw.factor_regression(FRENCH.Utilities, FACTORS, FRENCH.RF, newey_west=newey_west)
    assert [*ours.loadings.loading, ours.alpha] == pytest.approx(theirs.params.tolist())
    assert ours.loadings[["low", "high"]].to_numpy() == pytest.approx(theirs.conf_int().to_numpy()[:3])
    assert pytest.approx(variance_inflation_factor(design.to_numpy(), 1)) == ours.loadings.vif.SMB
    assert (ours.adjusted_r_squared, ours.gain) == pytest.approx(
        (theirs.rsquared_adj, theirs.rsquared_adj - alone.rsquared_adj)
    )
    assert ours.notes == ()


def test_collinear_factors():
    near = FACTORS.assign(Twin=FACTORS.SMB + np.random.default_rng(0).normal(0, 0.003, len(FACTORS)))
    assert bw.factor_regression(FRENCH.Utilities, near).notes[0].startswith("SMB and Twin: collinear")
    with pytest.raises(bw.InputError, match="SMB, HML and Sum are collinear"):
        bw.factor_regression(FRENCH.Utilities, FACTORS.assign(Sum=FACTORS.SMB + FACTORS.HML))


@pytest.mark.parametrize(
    ("factors", "words"), [(FACTORS[:5], "needs 6 shared"), (FACTORS.assign(Flat=0.1), "Flat never changes")]
)
def test_what_cannot_be_fitted(factors, words):
    with pytest.raises(bw.InputError, match=words):
        bw.factor_regression(FRENCH.Utilities, factors)
