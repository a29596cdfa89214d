# The particles of ellipses.yaml, but with Coulomb friction and strong damping, in a fuller and
# slower kiln. Gear's method would need far shorter steps for this damping.
kilndem: 1
title: Frictional ellipses in a rotary kiln
dimensions: 2
gravity: [0, -1]   # at first, so that the fall does not crush the smallest
solver: {time_step: 2.5e-5}
materials:
  fuel: {density: 1000}
contact: {normal: linear, stiffness_per_radius: 5e5 Pa, restitution: 0.3, friction: 0.6}
walls:
  kiln: {cylinder: {radius: 0.12}, motion: {rotate: {speed: 1.5 rad/s}}}
particles:
  bed:
    material: fuel
    semi_axes: [{uniform: [1 mm, 5 mm]}, {uniform: [1 mm, 5 mm]}]
    fill: {inside: kiln, count: 640}
stages:
  - {name: settle, duration: 0.8 s, walls: fixed}
  - {name: turn, duration: 55 s, set: {gravity: [0, -10]}}
output: {frames: 0.1 s, series: 0.05 s}
