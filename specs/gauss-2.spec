# There is one 2-stage scheme of order 4: Gauss-Legendre. In the box of Chapoutot and
# Alexandre dit Sandretto.
stages: 2
order: 4
bound: 1
increasing-nodes
