# The explicit 4-stage scheme of order 4 with the least error norm.
stages: 4
order: 4
explicit
minimize: error
