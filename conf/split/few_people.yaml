# A subject-wise split if there are enough people, and else a chronological one, marked as leaky.
_target_: harlab.windows.few_people.FewPeople
strangers_from: 3  # People needed for a subject-wise split. null is always chronological.
test_share: 0.3
validation_share: 0.05
overlap: ${window.overlap}
shuffle_seed: 0
