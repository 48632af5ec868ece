# Within the limits of Verner's 7(6) pair.
stages: 10
order: 7
embedded-order: 6
explicit
bound: 188
require: real_interval >= 4.63 and estimator_b <= 1.74 and estimator_c <= 1.75
minimize: error
best
time-limit: 40
