# Run with: kilndem study cases/calibration/study.yaml
kilndem: 1
title: Friction for an angle of repose of 31 degrees
base: drum.yaml
vary:
  contact.rolling_friction: [0.05, 0.15]
  contact.friction: [0.2, 0.35, 0.5, 0.8]
match: {dynamic_angle_of_repose: 31 deg}
