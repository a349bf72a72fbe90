library(testthat)
library(pyjps)

test_check("pyjps")
