# A hot and a cold half in a smooth drum from a drawing. As in the thesis there is no friction and
# no wall heat: set contact.tangential, contact.friction and walls.drum.temperature to add them.
# The thesis says only that the radii are random; 2 to 4 mm is chosen here.
kilndem: 1
title: Smooth drum
dimensions: 2
solver: {time_step: bulk}
materials:
  copper: {density: 8900, conductivity: 385, specific_heat: 172}
contact:
  normal: linear
  stiffness: 6000 N/m
  tangential: none
  restitution: 0.8
  pairs: [{between: [copper, drum], restitution: 0.5}]
heat: {conduction: overlap}
walls:
  drum: {svg: smooth-drum.svg, motion: {rotate: {speed: 20 rpm}}}
particles:
  hot:
    material: copper
    temperature: 100 degC
    radius: &sizes {uniform: [2 mm, 4 mm]}
    fill: {inside: drum, count: 107, region: {box: {min: [-1, -1], max: [0, 10 mm]}}}
  cold:
    material: copper
    temperature: 0 degC
    radius: *sizes
    fill: {inside: drum, count: 107, region: {box: {min: [0, -1], max: [1, 10 mm]}}}
stages:
  - {name: turn, duration: 12 s}
output: {frames: 0.1 s, series: 0.05 s}
