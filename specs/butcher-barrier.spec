# No explicit 5-stage scheme has order 5.
stages: 5
order: 5
explicit
