# Within the limits of Hairer and Wanner's SDIRK 4(3) pair.
stages: 5
order: 4
embedded-order: 3
sdirk
stiffly-accurate
l-stable
bound: 7.9
require: a[5][5] <= 0.25 and embedded_r_infinity <= 3.34
require: estimator_b <= 1.32 and estimator_c <= 1.43
minimize: error
best
time-limit: 10
