# On the stiffly accurate 2-stage schemes of order 2 the cost falls to 0: Radau IIA has order 3.
stages: 2
order: 2
stiffly-accurate
minimize: residual
