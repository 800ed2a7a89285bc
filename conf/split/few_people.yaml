# Tests on other people if there are enough, and else on later time, which is marked as leaky.
_target_: harlab.windows.few_people.FewPeople
strangers_from: 3  # null always tests on later time, so that everyone is trained on.
test_share: 0.3
validation_share: 0.05
overlap: ${window.overlap}
shuffle_seed: 0
