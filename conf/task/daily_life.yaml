# The classes of met.yaml, as sums of activities. A network learns the activities, and gives both.
name: met
classes:
  sedentary: [still, vehicle]
  light: [walking, chores]
  moderate: [stairs, cycling]
  vigorous: [running]
met_values: {sedentary: 1.2, light: 2.5, moderate: 4.5, vigorous: 8.0}
ignore: [shuffling, miscellaneous, gesture_*]
# METs marked "fitted" are those of reports/energy_curves.csv. A number of five digits is a code of
# the 2024 Adult Compendium of Physical Activities. docs/energy.md has the method.
activities:
  still:
    labels: [sitting, standing, lying*, typing, writing, eating*, drinking, brushing_teeth, clapping,
             telephoning]
    met: 1.3  # 07026, sitting at a desk, and 07040, standing
    steps: none
    bout_seconds: 10
  walking:
    labels: [walking]
    met: 2.8  # 17152, slowly
    met_by_cadence:
      - [83, 2.46]  # fitted; 17151, strolling, has 2.3
      - [150, 7.19]  # fitted
    met_by_size: ${..chores.met_by_size}  # Where no cadence is found.
    steps: all
    bout_seconds: 10
  stairs:
    labels: [stairs]
    met: 5.15  # The mean of its parts.
    parts:
      upstairs:
        labels: [upstairs]
        met: 6.8  # 17131, in general
        met_by_cadence:
          - [50, 6.76]  # fitted, on an endless stair
          - [75, 8.77]  # fitted
          - [90, 6.8]  # 17131: a faster pace was not measured, and is that of flights with landings
      downstairs:
        labels: [downstairs]
        met: 3.5  # 17070
    steps: all
    bout_seconds: 4  # Short, so that a single flight stays.
    log_prior: -0.4  # Training shows them often, but they are rare in daily life.
  running:
    labels: []
    met: 7.5  # 12020, jogging
    parts:
      running:
        labels: [jogging, running]
        met_by_cadence:
          - [120, 3.8]  # 17190: so slow a rhythm is a walk's
          - [145, 8.35]  # fitted
          - [200, 13.0]  # fitted
      sport:
        labels: [swimming_*, ball_*]
        is_reported: true
        met: 6.0
        met_by_size:
          - [0.5, 6.0]  # 18310, leisurely swimming, and 15050, casual basketball
          - [1.0, 8.0]  # 18290, crawl, and 15040, a game of basketball
        steps: clear
    steps: all
    bout_seconds: 50
  cycling:
    labels: [cycling]
    met: 5.16  # fitted, on an exercise bike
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
    met: 2.5  # 05032, dusting
    # Movement that is none of these activities is often taken for chores, so the curve goes on.
    met_by_size:
      - [0.1, 2.0]  # 05041, washing dishes
      - [0.3, 2.5]  # 05032
      - [0.5, 3.3]  # 05030, cleaning the house
      - [0.7, 6.0]  # as sport
      - [1.0, 8.0]
    steps: clear
    bout_seconds: 30
    log_prior: 0.2  # Chores are so varied that an unfamiliar one looks like busy hands.
