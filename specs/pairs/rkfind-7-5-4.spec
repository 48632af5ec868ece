# Within the limits of Tsitouras's pair.
stages: 7
order: 5
embedded-order: 4
explicit
fsal
bound: 13
require: real_interval >= 3.5 and estimator_b <= 1.85 and estimator_c <= 1.8
minimize: error
best
time-limit: 10
