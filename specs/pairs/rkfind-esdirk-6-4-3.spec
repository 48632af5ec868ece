# Like Kennedy and Carpenter's ESDIRK4(3)6L[2]SA. With a larger estimate, ARKODE takes more steps.
stages: 6
order: 4
embedded-order: 3
esdirk
stiffly-accurate
l-stable
stage-order: 2
nodes: 0:1.04
bound: 1.6
require: a[6][6] <= 0.25 and embedded_r_infinity <= 0.01
require: estimator_b <= 1.6 and estimator_c <= 1.6 and embedded_error <= 0.001
minimize: error
best
time-limit: 10
