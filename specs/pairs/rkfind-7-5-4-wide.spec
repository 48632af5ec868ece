# Larger entries than Tsitouras's pair has, for fewer evaluations.
stages: 7
order: 5
embedded-order: 4
explicit
fsal
bound: 30
require: real_interval >= 3.5 and estimator_b <= 2 and estimator_c <= 2
minimize: error
best
time-limit: 10
