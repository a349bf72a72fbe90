requirement <- pyjps:::requirement

test_that("pip is given a place, and never a bare name", {
  own <- paste0(normalizePath(system.file("python", package = "pyjps")), "[plot]")
  if (pyjps:::is_project(system.file("python", package = "pyjps"))) {
    expect_equal(requirement(NULL), own)
  }
  expect_equal(requirement("https://example.org/a/pyjps.git"), "pyjps[plot] @ git+https://example.org/a/pyjps.git")
  expect_equal(requirement("git@example.org:a/pyjps.git"), "pyjps[plot] @ git+ssh://git@example.org/a/pyjps.git")
  expect_equal(requirement("git+file:///a@v1", "dask"), "pyjps[plot,dask] @ git+file://localhost/a@v1")
  for (name in c("pyjps", "pyjps==0.1.0", "py-jps", "no/such/folder", tempdir())) expect_error(requirement(name), "not a pyjps checkout")
})

test_that("without its links, the package goes back to where it came from", {
  from <- function(...) pyjps:::own_source("", list(...), "")
  expect_equal(from(RemoteUrl = "https://example.org/p.git", RemoteSha = "ab12"), "git+https://example.org/p.git@ab12")
  expect_equal(
    from(RemoteType = "github", RemoteHost = "api.example.org", RemoteUsername = "a", RemoteRepo = "p", RemoteSha = "ab12"),
    "git+https://example.org/a/p@ab12"
  )
  expect_error(from(), "pass source")
})
