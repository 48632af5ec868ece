# Within the limits of Cash and Karp's pair.
stages: 6
order: 5
embedded-order: 4
explicit
bound: 2.6
require: real_interval >= 3.7 and estimator_b <= 2.14 and estimator_c <= 1.4
minimize: error
best
time-limit: 10
