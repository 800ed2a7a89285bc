# The classes of met.yaml, as sums of activities. A network learns the activities, and gives both.
name: met
classes:
  sedentary: [still, vehicle]
  light: [walking, chores]
  moderate: [stairs, cycling]
  vigorous: [running]
met_values: {sedentary: 1.2, light: 2.5, moderate: 4.5, vigorous: 8.0}
ignore: [shuffling, miscellaneous, ball_*, gesture_*]
# Each `met` is that of the code beside it in the 2011 Compendium of Physical Activities (Ainsworth
# and others, Medicine & Science in Sports & Exercise 43(8)). docs/prediction.md explains the rest.
activities:
  still:
    labels: [sitting, standing, lying*, typing, writing, eating*, drinking, brushing_teeth, clapping,
             telephoning]
    met: 1.3  # 07021, sitting quietly
    steps: none
    bout_seconds: 20
  walking:
    labels: [walking]
    met: 2.8  # 17152, at 2 miles an hour
    steps: all
    bout_seconds: 20
  stairs:
    labels: [upstairs, downstairs, stairs]
    met: 4.0  # 17133, climbing slowly
    steps: all
    bout_seconds: 10
    log_prior: -0.4  # Training shows them often, but they are rare in daily life.
  running:
    labels: [jogging, running]
    met: 7.0  # 12020, jogging
    steps: all
    bout_seconds: 50
  cycling:
    labels: [cycling]
    met: 4.0  # 01010, under 10 miles an hour
    steps: none
    bout_seconds: 360
    log_prior: 0.6  # Offsets the model's prior against cycling: smoothing already rejects lone windows.
  vehicle:
    labels: [driving, riding_*]
    met: 1.3  # 16015, riding in a car
    steps: none
    bout_seconds: 360
  chores:
    labels: [folding_clothes, chore_*]
    met: 2.3  # 05032, dusting
    steps: clear
    bout_seconds: 30
