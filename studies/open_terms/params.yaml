# Its data sets are the ones that are trained on.
recipe: experiment=open_terms
seeds: [1, 2]
