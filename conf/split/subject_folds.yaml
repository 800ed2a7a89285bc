_target_: harlab.windows.protocols.SubjectFolds
folds: 5
validation_share: 0.125  # Of the 80% that are not tested, so 70/10/20 in all.
shuffle_seed: 0
# These sets' people are assigned to folds last, so adding one moves nobody to another fold.
dealt_last: [harth, har70, sens, affectiveroad, paal, qrowd, slade, swimming]
