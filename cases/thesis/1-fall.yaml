# A copper sphere bounces on a floor. Each apex is restitution squared times the last; with
# --set contact.restitution=1 it returns to its height.
kilndem: 1
title: Fall on a floor
dimensions: 2
materials:
  copper: {density: 8900}
contact: {normal: linear, stiffness: 6000 N/m, tangential: none, restitution: 0.5}
walls:
  floor: {plane: {normal: [0, 1, 0]}}
particles:
  ball: {material: copper, list: [{position: [0, 52 mm], radius: 2 mm}]}
stages:
  - {duration: 0.5 s, time_step: 2e-6}
output: {series: 0.2 ms}
