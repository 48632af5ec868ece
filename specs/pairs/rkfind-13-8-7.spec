# Within the limits of Prince and Dormand's 8(7) pair.
stages: 13
order: 8
embedded-order: 7
explicit
bound: 16.7
require: real_interval >= 5.16 and estimator_b <= 2.24 and estimator_c <= 2.27
minimize: error
best
time-limit: 150
