# A hot and a cold half fall into a box that takes no heat, and even out.
kilndem: 1
title: Heap with heat
dimensions: 2
materials:
  copper: {density: 8900, conductivity: 385, specific_heat: 172}
contact:
  normal: linear
  stiffness: 6000 N/m
  tangential: none
  restitution: 0.8
  pairs: [{between: [copper, box], restitution: 0.5}]
heat: {conduction: overlap}
walls:
  box: {box: {min: [-25 mm, 0], max: [25 mm, 100 mm]}}
particles:
  hot:
    material: copper
    temperature: 100 degC
    radius: &sizes {uniform: [1 mm, 2 mm]}
    fill: {inside: {box: {min: [-25 mm, 0], max: [0, 60 mm]}}, count: 100}
  cold:
    material: copper
    temperature: 0 degC
    radius: *sizes
    fill: {inside: {box: {min: [0, 0], max: [25 mm, 60 mm]}}, count: 100}
stages:
  - {name: fall, until: rest, duration: 4 s}
  - {name: soak, duration: 100 s, particles: fixed, set: {output.frames: 5 s, output.series: 1 s}}
output: {frames: 0.05 s, series: 0.02 s}
