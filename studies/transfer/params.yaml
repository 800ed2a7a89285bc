compared: [random_forest, hybrid, mhart_small, upright]
