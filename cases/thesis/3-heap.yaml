# Particles of 1 to 2 mm fall and come to rest. The thesis has no friction, so its heap is held
# by the walls, here those of a trough.
kilndem: 1
title: Heap
dimensions: 2
materials:
  copper: {density: 8900}
contact:
  normal: linear
  stiffness: 6000 N/m
  tangential: none
  restitution: 0.8
  pairs: [{between: [copper, trough], restitution: 0.5}]
walls:
  trough: {polyline: [[-30 mm, 150 mm], [-30 mm, 15 mm], [0, 0], [30 mm, 15 mm], [30 mm, 150 mm]]}
particles:
  heap:
    material: copper
    radius: {uniform: [1 mm, 2 mm]}
    fill: {inside: {box: {min: [-25 mm, 20 mm], max: [25 mm, 80 mm]}}, count: 200}
stages:
  - {until: rest, duration: 4 s}
output: {frames: 0.02 s, series: 0.005 s}
