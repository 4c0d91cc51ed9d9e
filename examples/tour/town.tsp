NAME: town
COMMENT: Ten stops in a town whose streets are a grid, made up for this example
TYPE: TSP
DIMENSION: 10
EDGE_WEIGHT_TYPE: MAN_2D
NODE_COORD_SECTION
1 0 0
2 12 3
3 4 9
4 19 1
5 9 14
6 7 5
7 17 11
8 1 15
9 20 16
10 13 8
EOF
