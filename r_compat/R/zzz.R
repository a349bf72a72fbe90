# Each function gains the options of its twin in Python, from options.R. R reads this file last.
for (name in names(declared)) {
  assign(name, `formals<-`(get(name), value = c(formals(get(name)), declared[[name]])))
}
rm(name)
