test_small("a modified RSS is drawn, and read from a wide matrix", {
  need_python()
  drawn <- jps_draw_rss("normal", n = 20, set_size = 5, scheme = "extreme", rng = 1)
  wide <- matrix(drawn$y, 4, byrow = TRUE, dimnames = list(NULL, paste("m =", 1:5)))
  read <- suppressMessages(jps_mean(wide, set_size = 5, scheme = "extreme", method = "symmetric"))
  expect_equal(read$estimate, mean(wide))
  expect_equal(read$standard_error, jps_mean(y ~ rank, drawn, method = "symmetric")$standard_error)
  expect_error(jps_mean(drawn), "moment", class = "pyjps_input_error")
})

test_small("exact limits and the new means give the reference values", {
  need_python()
  s <- suppressMessages(jps_sample(c(2.1, 3.4, 1.2, 4.4, 2.9, 6.8, 4, 9.5), c(1, 1, 1, 1, 2, 3, 3, 3), 3))
  band <- jps_cdf_band(s, method = "likelihood", t = 3.4)
  expect_equal(c(band$estimate, band$low, band$high), c(0.434967, 0.139717, 0.781186), tolerance = 1e-5)
  expect_equal(jps_mean(s, method = "frey_feeman")$estimate, 4.243322, tolerance = 1e-6)
})

test_small("exact limits with sets of one are binom.test's", {
  need_python()
  found <- jps_proportion(rep(0:1, c(33, 7)), rep(1, 40), 1, interval = "exact")
  expect_equal(c(found$low, found$high), c(binom.test(7, 40)$conf.int))
})
