# S3O4, the scheme that Chapoutot and Alexandre dit Sandretto found, in their box.
stages: 3
order: 4
singly-diagonal
stiffly-accurate
bound: 1
increasing-nodes
