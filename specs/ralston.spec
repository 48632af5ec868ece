# The best explicit 2-stage scheme of order 2 is Ralston's, with c[2] = 2/3.
stages: 2
order: 2
explicit
minimize: residual
