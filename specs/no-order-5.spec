# No 2-stage scheme has order 5.
stages: 2
order: 5
bound: 1
increasing-nodes
