# Written from the documented layout. It has met only simulated files.
mhealth:
  reader:
    pattern: "**/mHealth_subject{person}.log"
    columns: {activity: 24}
    options: {rate: 50, units: m/s2, gyro_units: deg/s}
    labels: {
      0: null, 1: standing, 2: sitting, 3: lying, 4: walking, 5: stairs, 6: waist_bends,
      7: arm_raises, 8: knee_bends, 9: cycling, 10: jogging, 11: running, 12: jumping}
    channels: {
      chest_acc_x: 1, chest_acc_y: 2, chest_acc_z: 3,
      ankle_acc_x: 6, ankle_acc_y: 7, ankle_acc_z: 8,
      ankle_gyro_x: 9, ankle_gyro_y: 10, ankle_gyro_z: 11,
      ankle_mag_x: 12, ankle_mag_y: 13, ankle_mag_z: 14,
      arm_acc_x: 15, arm_acc_y: 16, arm_acc_z: 17,
      arm_gyro_x: 18, arm_gyro_y: 19, arm_gyro_z: 20,
      arm_mag_x: 21, arm_mag_y: 22, arm_mag_z: 23,
      ecg_1: 4, ecg_2: 5}
  source:
    file: mhealth.zip
    url: https://archive.ics.uci.edu/static/public/319/mhealth+dataset.zip
  credit: MHEALTH, by Baños, García, Holgado-Terriza, Damas, Pomares, Rojas, Saez and Villalonga (2014), UCI Machine Learning Repository 319
  terms: CC BY 4.0
