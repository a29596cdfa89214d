# The 3-D calciner whose parameters the thesis lists: 8,000 copper spheres, for one turn. Its
# length, wall temperature and friction are chosen here.
kilndem: 1
title: Copper calciner
solver: {time_step: bulk}
materials:
  copper: {density: 8900, conductivity: 385, specific_heat: 172}
contact:
  normal: linear
  stiffness: 6000 N/m
  restitution: 0.8
  friction: 0.5
  pairs: [{between: [copper, drum], restitution: 0.5}]
heat: {conduction: overlap}
walls:
  drum:
    cylinder: {radius: 76.2 mm, length: 76.2 mm}
    temperature: 598 K
    motion: {rotate: {speed: 20 rpm}}
particles:
  bed:
    material: copper
    temperature: 298 K
    radius: 2 mm
    fill: {inside: drum, count: 8000, region: {box: {min: [-1, -1, -1], max: [1, -5 mm, 1]}}}
stages:
  - {name: settle, duration: 0.15 s, heat: false, walls: fixed}
  - {name: heat, duration: 3 s}
output: {frames: 0.1 s, series: 0.05 s}
