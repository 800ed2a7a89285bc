# WHAR Arena's: people are sorted and dealt in turn, and validation takes random training windows.
_target_: harlab.windows.protocols.SortedFolds
folds: 10
by_number: true  # false sorts names as text, with 10 before 2.
validation_share: 0.2
shuffle_seed: 0
