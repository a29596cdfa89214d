# The 3-D calciner whose parameters the thesis lists: 20,000 alumina spheres, for a third of a
# turn. Its length, wall temperature and friction are chosen here.
kilndem: 1
title: Alumina calciner
materials:
  alumina: {density: 3900, conductivity: 36, specific_heat: 875}
contact:
  normal: linear
  stiffness: 6000 N/m
  restitution: 0.8
  friction: 0.5
  pairs: [{between: [alumina, drum], restitution: 0.5}]
heat: {conduction: overlap}
walls:
  drum:
    cylinder: {radius: 76.2 mm, length: 25.4 mm}
    temperature: 598 K
    motion: {rotate: {speed: 20 rpm}}
particles:
  bed:
    material: alumina
    temperature: 298 K
    radius: 1 mm
    fill: {inside: drum, count: 20000, region: {box: {min: [-1, -1, -1], max: [1, -10 mm, 1]}}}
stages:
  - {name: heat, duration: 1 s, time_step: 8e-6}
output: {frames: 0.1 s, series: 0.025 s}
