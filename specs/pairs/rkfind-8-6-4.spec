# One order more than Bogacki and Shampine's 5(4) pair, within its limits.
stages: 8
order: 6
embedded-order: 4
explicit
fsal
bound: 1.2
require: real_interval >= 3.98 and estimator_b <= 1.3 and estimator_c <= 1.2
minimize: error
best
time-limit: 10
