# Rank tests, and the area under the ROC curve.

jps_rank_sum_test <- function(first, second, ...) run("rank_sum_test", as_source(first), as_source(second), ...)

jps_signed_rank_test <- of_sample("signed_rank_test")

jps_auc <- function(cases, controls, ...) run("auc", as_source(cases), as_source(controls), ...)
