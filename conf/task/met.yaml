# Intensity by activity, not by measured energy: brisk walking counts as light.
name: met
classes:
  sedentary: [sitting, standing, lying*]
  light: [walking]
  moderate: [upstairs, downstairs]
  vigorous: [jogging, running]
ignore: [shuffling, miscellaneous]
met_values: {sedentary: 1.2, light: 2.5, moderate: 4.5, vigorous: 8.0}
