# Two of its entries single Radau IIA out, with no cost.
stages: 2
order: 3
fix: b[1] = 3/4
fix: c[2] = 1
stiffly-accurate
