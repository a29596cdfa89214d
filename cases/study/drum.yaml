# The thesis's drum in 2-D, with friction and a hot wall: the base of study.yaml.
kilndem: 1
title: Copper in a heated drum
dimensions: 2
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
    cylinder: {radius: 76.2 mm}
    temperature: 598 K
    motion: {rotate: {speed: 20 rpm}}
particles:
  bed:
    material: copper
    temperature: 298 K
    radius: {uniform: [2 mm, 4 mm]}
    fill: {inside: drum, count: 214}
stages:
  - {name: settle, until: rest, duration: 3 s, rest_speed: 5 mm/s, heat: false, walls: fixed}
  - {name: heat, duration: 6 s}
output: {frames: 0.1 s, series: 0.05 s}
