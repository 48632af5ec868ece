# Within the limits of Kennedy and Carpenter's ESDIRK5(4)7L[2]SA2.
stages: 7
order: 5
embedded-order: 4
esdirk
stiffly-accurate
l-stable
stage-order: 2
bound: 1.5
require: a[7][7] <= 0.184 and embedded_r_infinity <= 0.26
require: estimator_b <= 0.92 and estimator_c <= 1.27
minimize: error
best
time-limit: 10
