# Written by docs/write_stub.py. To add a public name, list it in _public.py.

from collections.abc import Callable, Iterable, Mapping, Sequence
from numpy.random import Generator
from numpy.typing import ArrayLike
from pandas import DataFrame
from pathlib import Path
from pyjps import datasets, r_compat, studies
from pyjps._api.compare import plot_intervals
from pyjps._api.diagnosis import Diagnosis, plot_strata
from pyjps._api.distribution import BandInterval, CDF
from pyjps._api.fieldwork import ranker_copy, write_points, write_sheet
from pyjps._api.hypotheses import KnownRanking, MeanInterval, ProportionInterval
from pyjps._api.options import StudentInterval
from pyjps._api.planning import Plan
from pyjps._api.replicate_weights import ReplicateWeights
from pyjps._api.theory import asymptotic_variance, exact_variance, is_feasible, neyman_allocation, occupancy, reduced_size, stratum_cdf_variances, stratum_cdfs, stratum_moments, stratum_variances
from pyjps._api.trial import Trial
from pyjps._arrays import Array
from pyjps._checks import Seed
from pyjps._designs import DesignName
from pyjps._designs.base import Sampling
from pyjps._designs.rank_variances import Formula
from pyjps._errors import DataUnavailableError, InputError, MissingDependencyError, NotApplicableError, SampleWarning
from pyjps._estimators.isotonic import EmptyRule
from pyjps._estimators.several_rankers import JackknifeFactor
from pyjps._fits.method_table import Method
from pyjps._inference.hypotheses.auc_limits import AucInterval
from pyjps._inference.hypotheses.rank_tests import RankSumMethod
from pyjps._inference.intervals.options import Alternative, Interval, StandardError
from pyjps._planning.rank_allocation import Repair
from pyjps._planning.sources import PlanSource
from pyjps._plots import plot_efficiency
from pyjps._reading.options import DecimalMark, Layout, MissingCodes
from pyjps._reading.unit_lists import UnitList
from pyjps._results import ConfidenceInterval, Estimate, Estimates, HypothesisTest
from pyjps._samples.composite import AnySample, Sizes, Stratified, TwoStage
from pyjps._samples.sample import Sample
from pyjps._sampling.moments import StratumMoments
from pyjps._sampling.options import Covariates
from pyjps._sampling.populations import PopulationSource
from pyjps._sampling.rankers import Concomitant, DellClutter, Mixture, Ranking, WithinTolerance
from pyjps._sampling.two_stage import StageSampling
from pyjps._simulation.options import MethodSpecification
from pyjps._simulation.rank_targets import RankTargetName
from pyjps._simulation.workers import WorkerSource
from pyjps._targets import Quantity, TargetName
from pyjps._types import Column, Condition, Count, DataTable, FilePath, Names, Numbers, TableSource
from typing import Literal, overload

__version__: str
__all__ = [
    'CDF', 'Concomitant', 'ConfidenceInterval', 'DataUnavailableError', 'DellClutter', 'Diagnosis',
    'Estimate', 'Estimates', 'HypothesisTest', 'InputError', 'MissingDependencyError', 'Mixture',
    'NotApplicableError', 'Plan', 'ReplicateWeights', 'Sample', 'SampleWarning', 'Stratified',
    'StratumMoments', 'Trial', 'TwoStage', 'WithinTolerance', 'asymptotic_variance', 'auc', 'cdf',
    'compare', 'contrast', 'datasets', 'diagnose', 'difference', 'domains', 'draw_jps', 'draw_rss',
    'draw_two_stage', 'exact_variance', 'expectation', 'field_sheet', 'is_feasible', 'mean',
    'mean_test', 'neyman_allocation', 'occupancy', 'plan', 'plot_efficiency', 'plot_intervals',
    'plot_strata', 'proportion', 'proportion_test', 'quantile', 'quantile_test', 'r_compat',
    'rank_sum_test', 'ranker_copy', 'ratio', 'ratio_mean', 'read_groups', 'read_sample',
    'read_two_stage', 'reduced_size', 'regression_mean', 'replicate_weights', 'report',
    'signed_rank_test', 'simulate', 'stratum_cdf_variances', 'stratum_cdfs', 'stratum_moments',
    'stratum_variances', 'studies', 'top_up', 'total', 'trial', 'variance', 'variance_of_mean',
    'write_points', 'write_sheet'
]

def auc(
    cases: Sample, controls: Sample, *, interval: AucInterval | None = 'auto',
    confidence_level: float = 0.95, alternative: Alternative = 'two-sided'
) -> Estimate: ...
def cdf(
    sample: AnySample, *, of: Column | None = None, domain: Condition | None = None,
    method: Method = 'auto', empty: EmptyRule | None = None, ordered: bool | None = None,
    reduced_size: Count | None = None, jackknife: JackknifeFactor | None = None,
    confidence_level: float = 0.95, interval: BandInterval = 'auto', rng: Seed = None
) -> CDF: ...
def compare(
    sample: AnySample, *, quantity: Quantity = 'mean', methods: Names | None = None,
    p: Numbers | None = None, of: Column | None = None, domain: Condition | None = None,
    confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    standard_error: StandardError = 'auto', n_resamples: Count = 1999,
    interval: Interval | None = 'auto', rng: Seed = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> DataFrame: ...
def contrast(
    sample: AnySample, by: Column, first: object, second: object, *, of: Column | None = None,
    value: float = 0.0, method: Method = 'auto', confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None, interval: StudentInterval = 'auto'
) -> HypothesisTest: ...
def diagnose(
    sample: AnySample, *, n_resamples: Count = 1999, rng: Seed = None
) -> Diagnosis: ...
def difference(
    first: AnySample, second: AnySample, *, value: float = 0.0, interval: StudentInterval = 'auto',
    method: Method = 'auto', confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    empty: EmptyRule | None = None, ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> HypothesisTest: ...
def domains(
    sample: AnySample, by: Column, *, quantity: Quantity | None = None, p: float | None = None,
    method: Method = 'auto', confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    standard_error: StandardError = 'auto', n_resamples: Count = 1999,
    interval: Interval | None = 'auto', rng: Seed = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None, of: Column | None = None
) -> DataFrame: ...
def draw_jps(
    population: PopulationSource, n: Count, set_size: Count, *, rng: Seed = None,
    ranking: Ranking = 'perfect', rank_by: Covariates | None = None, frame: bool = False,
    y: str | None = None, sampling: Sampling = 'independent', population_size: Count | None = None
) -> Sample: ...
def draw_rss(
    population: PopulationSource, n: Count | None = None, set_size: Count | None = None, *,
    rng: Seed = None, ranking: Ranking = 'perfect', rank_by: Covariates | None = None,
    frame: bool = False, y: str | None = None, sampling: Sampling = 'independent',
    population_size: Count | None = None, allocation: ArrayLike | None = None,
    scheme: str | None = None
) -> Sample: ...
def draw_two_stage(
    population: DataTable, by: str, n_clusters: Count, n: Count, *, y: str | None = None,
    set_size: Count = 1, design: DesignName = 'jps', ranking: Ranking = 'perfect',
    sampling: StageSampling = 'independent', cluster_set_size: Count = 1,
    cluster_design: DesignName = 'jps', cluster_ranking: Ranking = 'perfect',
    cluster_sampling: StageSampling = 'independent', rng: Seed = None
) -> TwoStage: ...
def expectation(
    sample: AnySample, g: Callable[[Array], ArrayLike], *, of: Column | None = None,
    domain: Condition | None = None, method: Method = 'auto', confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', standard_error: StandardError = 'auto',
    n_resamples: Count = 1999, interval: Interval | None = 'auto', rng: Seed = None,
    empty: EmptyRule | None = None, ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> Estimate: ...
def field_sheet(
    units: ArrayLike | TableSource | UnitList, n: Count | Mapping[str, Count] | None = None,
    set_size: Count | None = None, *, design: DesignName | None = None,
    allocation: ArrayLike | None = None, scheme: str | None = None, rankers: Count = 1,
    sampling: Literal['without_replacement', 'independent'] = 'without_replacement',
    descending: Names | None = None, exclude: TableSource | Sequence[TableSource] | None = None,
    rng: Seed = None, rank_by: Names | None = None, column: Names | None = None,
    carry: Names | bool | None = None, by: Names | None = None, drop_incomplete: bool = False,
    missing: MissingCodes | None = None, header_row: Count | None = None, sheet: str | None = None,
    encoding: str | None = None, decimal: DecimalMark | None = None, as_is: bool = False,
    boundary: FilePath | None = None, cell_size: float | None = None
) -> DataFrame: ...
def mean(
    sample: AnySample, *, of: Column | None = None, domain: Condition | None = None,
    method: Method = 'auto', confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    standard_error: StandardError = 'auto', n_resamples: Count = 1999,
    interval: Interval | None = 'auto', rng: Seed = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> Estimate: ...
def mean_test(
    sample: AnySample, value: float, *, interval: MeanInterval = 'auto', of: Column | None = None,
    domain: Condition | None = None, method: Method = 'auto', confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> HypothesisTest: ...
def plan(
    source: PlanSource | Mapping[str, PlanSource] | FilePath, *, margin: float | str | None = None,
    budget: float | None = None, effect: float | None = None, power: float | None = None,
    groups: Count = 1, confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    correlation: float | None = None, measuring_cost: float = 1.0, ranking_cost: float = 0.0,
    set_sizes: Count | Iterable[Count] = (2, 3, 4, 5), rng: Seed = 0,
    sampling: Sampling | None = None, population_size: Count | None = None, y: str | None = None,
    rank_by: Names | None = None, by: str | None = None, sizes: Mapping[str, float] | None = None,
    boundary: FilePath | None = None, cell_size: float | None = None, drop_incomplete: bool = False,
    missing: MissingCodes | None = None, header_row: Count | None = None, sheet: str | None = None,
    encoding: str | None = None, decimal: DecimalMark | None = None, as_is: bool = False
) -> Plan: ...
def proportion(
    sample: AnySample, *, of: Column | None = None, domain: Condition | None = None,
    method: Method = 'auto', confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    standard_error: StandardError = 'auto', n_resamples: Count = 1999,
    interval: Interval | None = 'auto', rng: Seed = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> Estimate: ...
def proportion_test(
    sample: AnySample, value: float, *, interval: ProportionInterval = 'auto',
    of: Column | None = None, domain: Condition | None = None, method: Method = 'auto',
    confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    empty: EmptyRule | None = None, ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> HypothesisTest: ...
@overload
def quantile(
    sample: AnySample, p: float = 0.5, *, of: Column | None = None, domain: Condition | None = None,
    method: Method = 'auto', confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    standard_error: StandardError = 'auto', n_resamples: Count = 1999,
    interval: Interval | None = 'auto', rng: Seed = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> Estimate: ...
@overload
def quantile(
    sample: AnySample, p: Sequence[float] | Array, *, of: Column | None = None,
    domain: Condition | None = None, method: Method = 'auto', confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', standard_error: StandardError = 'auto',
    n_resamples: Count = 1999, interval: Interval | None = 'auto', rng: Seed = None,
    empty: EmptyRule | None = None, ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> Estimates: ...
def quantile_test(
    sample: AnySample, value: float, p: float = 0.5, *, of: Column | None = None,
    domain: Condition | None = None, empty: EmptyRule | None = None, ordered: bool | None = None,
    reduced_size: Count | None = None, jackknife: JackknifeFactor | None = None,
    ranking: KnownRanking = 'unknown', alternative: Alternative = 'two-sided',
    method: Method | None = None
) -> HypothesisTest: ...
def rank_sum_test(
    first: Sample, second: Sample, *, value: float = 0.0, method: RankSumMethod = 'within_ranks',
    confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    n_resamples: Count = 9999, rng: Seed = None
) -> HypothesisTest: ...
def ratio(
    sample: AnySample, numerator: Column, denominator: Column, *, method: Method = 'auto',
    confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    empty: EmptyRule | None = None, ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None, domain: Condition | None = None,
    interval: StudentInterval | None = 'auto'
) -> Estimate: ...
def ratio_mean(
    sample: Sample, auxiliary: Column, auxiliary_mean: float, *, confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', interval: Interval | None = 't', rng: Seed = None
) -> Estimate: ...
def read_groups(
    source: TableSource, by: Names, *, separate: bool = False, sizes: Sizes | None = None,
    set_size: Count | None = None, y: Names | None = None, ranks: Names | None = None,
    design: DesignName | None = None, scheme: str | None = None, sampling: Sampling | None = None,
    population_size: Count | None = None, rank_probabilities: Names | None = None,
    layout: Layout = 'auto', sets: str | None = None, rank_by: Names | None = None,
    descending: Names | None = None, unit: Names | None = None,
    detection_limit: float | str | None = None, qualifier: str | Literal[False] | None = None,
    drop_incomplete: bool = False, missing: MissingCodes | None = None,
    header_row: Count | None = None, sheet: str | None = None, encoding: str | None = None,
    decimal: DecimalMark | None = None, as_is: bool = False, boundary: FilePath | None = None,
    cell_size: float | None = None, frame: TableSource | None = None,
    frame_sheet: str | None = None, frame_header_row: Count | None = None,
    frame_decimal: DecimalMark | None = None, frame_encoding: str | None = None,
    frame_missing: MissingCodes | None = None
) -> dict[str, Sample]: ...
def read_sample(
    source: TableSource, set_size: Count | None = None, y: Names | None = None,
    ranks: Names | None = None, *, design: DesignName | None = None, scheme: str | None = None,
    sampling: Sampling | None = None, population_size: Count | None = None,
    rank_probabilities: Names | None = None, layout: Layout = 'auto', sets: str | None = None,
    rank_by: Names | None = None, descending: Names | None = None, unit: Names | None = None,
    detection_limit: float | str | None = None, qualifier: str | Literal[False] | None = None,
    drop_incomplete: bool = False, missing: MissingCodes | None = None,
    header_row: Count | None = None, sheet: str | None = None, encoding: str | None = None,
    decimal: DecimalMark | None = None, as_is: bool = False, boundary: FilePath | None = None,
    cell_size: float | None = None, frame: TableSource | None = None,
    frame_sheet: str | None = None, frame_header_row: Count | None = None,
    frame_decimal: DecimalMark | None = None, frame_encoding: str | None = None,
    frame_missing: MissingCodes | None = None
) -> Sample: ...
def read_two_stage(
    source: TableSource, by: Names, *, clusters: Count | None = None,
    cluster_ranks: str | None = None, cluster_set_size: Count | None = None,
    cluster_design: DesignName = 'jps', cluster_sampling: Sampling = 'independent',
    set_size: Count | None = None, y: Names | None = None, ranks: Names | None = None,
    design: DesignName | None = None, scheme: str | None = None, sampling: Sampling | None = None,
    population_size: Count | None = None, rank_probabilities: Names | None = None,
    layout: Layout = 'auto', sets: str | None = None, rank_by: Names | None = None,
    descending: Names | None = None, unit: Names | None = None,
    detection_limit: float | str | None = None, qualifier: str | Literal[False] | None = None,
    drop_incomplete: bool = False, missing: MissingCodes | None = None,
    header_row: Count | None = None, sheet: str | None = None, encoding: str | None = None,
    decimal: DecimalMark | None = None, as_is: bool = False, boundary: FilePath | None = None,
    cell_size: float | None = None, frame: TableSource | None = None,
    frame_sheet: str | None = None, frame_header_row: Count | None = None,
    frame_decimal: DecimalMark | None = None, frame_encoding: str | None = None,
    frame_missing: MissingCodes | None = None, sizes: Sizes | None = None
) -> TwoStage: ...
def regression_mean(
    sample: Sample, auxiliary: Column, auxiliary_mean: float, *, confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', interval: Interval | None = 't', rng: Seed = None
) -> Estimate: ...
def replicate_weights(
    sample: AnySample, *, method: Method = 'auto', empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None, rng: Seed = None
) -> ReplicateWeights: ...
def report(
    sample: AnySample | Mapping[str, AnySample] | Trial, path: FilePath, *,
    of: Column | None = None, domain: Condition | None = None,
    contrast: Sequence[object] | None = None, ratio: Sequence[Column] | None = None,
    quantity: Quantity | None = None, method: Method | Names | None = None,
    p: Numbers | None = None, null: float | None = None, confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', standard_error: StandardError = 'auto',
    n_resamples: Count = 1999, interval: Interval | None = 'auto', rng: Seed = None,
    empty: EmptyRule | None = None, ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None, title: str | None = None, overwrite: bool = False,
    methods: Names | None = None, command: str | None = None
) -> Path: ...
def signed_rank_test(
    sample: Sample, value: float, *, confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided', n_resamples: Count = 9999, rng: Seed = None
) -> HypothesisTest: ...
def simulate(
    population: PopulationSource | Callable[[Generator], AnySample], n: Count | None = None,
    set_size: Count | None = None, *,
    methods: MethodSpecification | Sequence[MethodSpecification] | None = None,
    replicates: Count = 10000, target: TargetName | RankTargetName = 'mean',
    truth: Numbers | None = None, against: PopulationSource | None = None, p: Numbers | None = None,
    at: Numbers | None = None, coverage: bool = False, interval: Interval | None = None,
    ranking: Ranking = 'perfect', rank_by: Covariates | None = None, frame: bool = False,
    y: str | None = None, sampling: Sampling = 'independent', population_size: Count | None = None,
    allocation: ArrayLike | None = None, scheme: str | None = None, design: DesignName = 'jps',
    confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    standard_error: StandardError = 'auto', n_resamples: Count = 1999, rng: Seed = None,
    workers: WorkerSource = 1, progress: bool | None = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> DataFrame: ...
def top_up(
    sample: Sample, n: Count | None = None, *, method: Repair | None = None,
    variances: ArrayLike | None = None
) -> DataFrame: ...
def total(
    sample: AnySample, *, of: Column | None = None, domain: Condition | None = None,
    method: Method = 'auto', confidence_level: float = 0.95, alternative: Alternative = 'two-sided',
    standard_error: StandardError = 'auto', n_resamples: Count = 1999,
    interval: Interval | None = 'auto', rng: Seed = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> Estimate: ...
def trial(
    source: TableSource, set_size: Count | None = None, *, treatment: str, plot: str | None = None,
    block: Names | None = None, separate: bool = False, y: Names | None = None,
    ranks: Names | None = None, method: Method = 'auto', design: DesignName | None = None,
    scheme: str | None = None, sampling: Sampling | None = None,
    population_size: Count | None = None, rank_probabilities: Names | None = None,
    layout: Layout = 'auto', sets: str | None = None, rank_by: Names | None = None,
    descending: Names | None = None, unit: Names | None = None,
    detection_limit: float | str | None = None, qualifier: str | Literal[False] | None = None,
    drop_incomplete: bool = False, missing: MissingCodes | None = None,
    header_row: Count | None = None, sheet: str | None = None, encoding: str | None = None,
    decimal: DecimalMark | None = None, as_is: bool = False, boundary: FilePath | None = None,
    cell_size: float | None = None, frame: TableSource | None = None,
    frame_sheet: str | None = None, frame_header_row: Count | None = None,
    frame_decimal: DecimalMark | None = None, frame_encoding: str | None = None,
    frame_missing: MissingCodes | None = None, empty: EmptyRule | None = None,
    ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None, confidence_level: float = 0.95
) -> Trial: ...
def variance(
    sample: AnySample, *, method: Literal['auto', 'srs', 'standard'] = 'auto',
    of: Column | None = None, domain: Condition | None = None, confidence_level: float = 0.95,
    alternative: Alternative = 'two-sided',
    interval: Literal['auto', 'conservative'] | None = 'auto', rng: Seed = None
) -> Estimate: ...
def variance_of_mean(
    sample: Sample, formula: Formula = 'unbiased', *, method: Method = 'standard',
    empty: EmptyRule | None = None, ordered: bool | None = None, reduced_size: Count | None = None,
    jackknife: JackknifeFactor | None = None
) -> float: ...
