# A copper sphere falls on a slope of 20 degrees, without friction or damping, and is reflected
# as by a mirror.
kilndem: 1
title: Fall on an incline
dimensions: 2
materials:
  copper: {density: 8900}
contact: {normal: linear, stiffness: 6000 N/m, tangential: none, restitution: 1}
walls:
  slope: {plane: {normal: [0.34202014, 0.93969262, 0]}}
particles:
  ball: {material: copper, list: [{position: [0, 50 mm], radius: 2 mm}]}
stages:
  - {duration: 0.6 s, time_step: 2e-6}
output: {frames: 1 ms, series: 1 ms}
