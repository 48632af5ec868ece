# Within the limits of Verner's 6(5) pair.
stages: 9
order: 6
embedded-order: 5
explicit
fsal
bound: 208
require: real_interval >= 4.85 and estimator_b <= 1.73 and estimator_c <= 1.73
minimize: error
best
time-limit: 40
