# Run with: kilndem study cases/study/study.yaml
kilndem: 1
title: Drum speed and baffles
base: drum.yaml
vary:
  walls.drum.motion.rotate.speed: [10 rpm, 20 rpm, 30 rpm]
  walls.drum.cylinder.baffles: [null, {count: 6, height: 24 mm}]
