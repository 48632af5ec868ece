# The explicit 3-stage scheme that is nearest to order 4. It is bundled exactly, as erk33.
stages: 3
order: 3
explicit
minimize: residual
