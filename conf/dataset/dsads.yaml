dsads:
  reader:
    pattern: "**/a{activity}/p{person}/s*.txt"
    options: {rate: 25, units: m/s2}
    labels: {
      "01": sitting, "02": standing, "03": lying_back, "04": lying_right, "05": upstairs,
      "06": downstairs, "07": standing_in_lift, "08": moving_in_lift, "09": walking,
      10: walking_treadmill, 11: walking_treadmill_incline, 12: running, 13: stepper,
      14: cross_trainer, 15: cycling_recumbent, 16: cycling_upright, 17: rowing, 18: jumping,
      19: basketball}
    channels: {
      torso_acc_x: 1, torso_acc_y: 2, torso_acc_z: 3,
      torso_gyro_x: 4, torso_gyro_y: 5, torso_gyro_z: 6,
      torso_mag_x: 7, torso_mag_y: 8, torso_mag_z: 9,
      right_arm_acc_x: 10, right_arm_acc_y: 11, right_arm_acc_z: 12,
      right_arm_gyro_x: 13, right_arm_gyro_y: 14, right_arm_gyro_z: 15,
      right_arm_mag_x: 16, right_arm_mag_y: 17, right_arm_mag_z: 18,
      left_arm_acc_x: 19, left_arm_acc_y: 20, left_arm_acc_z: 21,
      left_arm_gyro_x: 22, left_arm_gyro_y: 23, left_arm_gyro_z: 24,
      left_arm_mag_x: 25, left_arm_mag_y: 26, left_arm_mag_z: 27,
      right_leg_acc_x: 28, right_leg_acc_y: 29, right_leg_acc_z: 30,
      right_leg_gyro_x: 31, right_leg_gyro_y: 32, right_leg_gyro_z: 33,
      right_leg_mag_x: 34, right_leg_mag_y: 35, right_leg_mag_z: 36,
      left_leg_acc_x: 37, left_leg_acc_y: 38, left_leg_acc_z: 39,
      left_leg_gyro_x: 40, left_leg_gyro_y: 41, left_leg_gyro_z: 42,
      left_leg_mag_x: 43, left_leg_mag_y: 44, left_leg_mag_z: 45}
  duplicates: drop  # Person 8's rowing and jumping repeat person 4's rows.
  source:
    file: dsads.zip
    url: https://archive.ics.uci.edu/static/public/256/daily+and+sports+activities.zip
    members: a\d\d/p\d/s\d\d\.txt
    members_sha256: 8d8eca5e490962a09b30d13c9494df16da784fbb9ccf845c7660d6632b716f64
  credit: Daily and Sports Activities, by Altun, Barshan and Tunçel (2010), UCI Machine Learning Repository 256
  terms: CC BY 4.0
