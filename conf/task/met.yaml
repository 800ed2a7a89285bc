# Intensity by activity, not by measured energy: brisk walking counts as light.
name: met
classes:
  sedentary: [sitting, standing, lying*, typing, writing, eating*, drinking, brushing_teeth, clapping,
              telephoning, driving, riding_*]
  light: [walking, folding_clothes, chore_*]
  moderate: [upstairs, downstairs, stairs, cycling]
  vigorous: [jogging, running]
ignore: [shuffling, miscellaneous, ball_*, gesture_*]
met_values: {sedentary: 1.2, light: 2.5, moderate: 4.5, vigorous: 8.0}
