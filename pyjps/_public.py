"""The public names. This file is read and never run, so that each is imported on first use.

After a change here, or to a function's options, run ``python docs/write_stub.py``.
"""

# ruff: noqa: F401

from . import datasets, r_compat, studies
from ._api.auc import auc
from ._api.compare import compare, plot_intervals
from ._api.diagnosis import Diagnosis, diagnose, plot_strata
from ._api.distribution import CDF, cdf, quantile
from ._api.domains import contrast, domains, ratio
from ._api.fieldwork import field_sheet, ranker_copy, write_points, write_sheet
from ._api.hypotheses import difference, mean_test, proportion_test, quantile_test
from ._api.means import expectation, mean, proportion, ratio_mean, regression_mean, total
from ._api.planning import Plan, plan
from ._api.rank_tests import rank_sum_test, signed_rank_test
from ._api.reading import read_groups, read_sample, read_two_stage
from ._api.replicate_weights import ReplicateWeights, replicate_weights
from ._api.theory import (
    asymptotic_variance,
    exact_variance,
    is_feasible,
    neyman_allocation,
    occupancy,
    reduced_size,
    stratum_cdf_variances,
    stratum_cdfs,
    stratum_moments,
    stratum_variances,
    variance_of_mean,
)
from ._api.top_up import top_up
from ._api.trial import Trial, trial
from ._api.variance import variance
from ._errors import (
    DataUnavailableError,
    InputError,
    MissingDependencyError,
    NotApplicableError,
    SampleWarning,
)
from ._plots import plot_efficiency
from ._report.writing import report
from ._results import ConfidenceInterval, Estimate, Estimates, HypothesisTest
from ._samples.composite import Stratified, TwoStage
from ._samples.sample import Sample
from ._sampling.draws import draw_jps, draw_rss
from ._sampling.moments import StratumMoments
from ._sampling.rankers import Concomitant, DellClutter, Mixture, WithinTolerance
from ._sampling.two_stage import draw_two_stage
from ._simulation.simulate import simulate
