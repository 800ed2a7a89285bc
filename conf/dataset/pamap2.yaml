# Written from the documented layout. It has met only simulated files.
pamap2:
  reader:
    pattern: "**/Protocol/subject{person}.dat"
    columns: {activity: 2}
    options: {time_column: 1, time_unit: s, units: m/s2}
    labels: {
      0: null, 1: lying, 2: sitting, 3: standing, 4: walking, 5: running, 6: cycling,
      7: nordic_walking, 12: upstairs, 13: downstairs, 16: vacuuming, 17: ironing,
      24: rope_jumping}
    # The accelerometers are those of ±16 g, as those of ±6 g saturate.
    channels: {
      hand_acc_x: 5, hand_acc_y: 6, hand_acc_z: 7,
      hand_gyro_x: 11, hand_gyro_y: 12, hand_gyro_z: 13,
      hand_mag_x: 14, hand_mag_y: 15, hand_mag_z: 16,
      chest_acc_x: 22, chest_acc_y: 23, chest_acc_z: 24,
      chest_gyro_x: 28, chest_gyro_y: 29, chest_gyro_z: 30,
      chest_mag_x: 31, chest_mag_y: 32, chest_mag_z: 33,
      ankle_acc_x: 39, ankle_acc_y: 40, ankle_acc_z: 41,
      ankle_gyro_x: 45, ankle_gyro_y: 46, ankle_gyro_z: 47,
      ankle_mag_x: 48, ankle_mag_y: 49, ankle_mag_z: 50,
      heart_rate: 3}
  source:
    file: pamap2.zip
    url: https://archive.ics.uci.edu/ml/machine-learning-databases/00231/PAMAP2_Dataset.zip
  credit: PAMAP2, by Reiss and Stricker (2012), UCI Machine Learning Repository 231
  terms: CC BY 4.0
