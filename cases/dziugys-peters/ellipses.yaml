# Dziugys and Peters (2002), section 4.3 and table 2: ellipses in a kiln. They give neither the
# kiln's size, speed and wall nor the count; those are chosen here. On a smooth wall their weak
# viscous friction lets the bed slip as one body, with no circulation, so the wall is rough.
kilndem: 1
title: Ellipses in a rotary kiln
dimensions: 2
gravity: [0, -10]
solver: {method: gear5}
materials:
  fuel: {density: 1000}
contact: {normal: linear, stiffness_per_radius: 5e5 Pa, damping_rate: 100,
          tangential: viscous, tangential_damping_rate: 20, friction: 0.6}
walls:
  kiln: {cylinder: {radius: 0.1}, rough: {radius: 2 mm, spacing: 8 mm}, motion: {rotate: {speed: 4 rad/s}}}
particles:
  bed:
    material: fuel
    semi_axes: [{uniform: [1 mm, 5 mm]}, {uniform: [1 mm, 5 mm]}]
    random_speed: 0.1
    fill: {inside: kiln, count: 400}
stages:
  - {name: settle, duration: 0.5 s, walls: fixed}
  - {name: turn, duration: 8 s}
output: {frames: 0.1 s, series: 0.05 s}
