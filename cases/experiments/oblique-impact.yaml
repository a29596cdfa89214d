# The impacts that Kharaz, Gorham and Salman (2001) measured: an alumina sphere strikes a plate at
# 3.9 m/s. This one comes in at 30 degrees from the normal.
kilndem: 1
title: Oblique impact
gravity: [0, 0, 0]
materials:
  alumina: {density: 4000, youngs_modulus: 380 GPa, poisson_ratio: 0.23}
  plate: {youngs_modulus: 70 GPa, poisson_ratio: 0.25}
contact: {restitution: 0.98, friction: 0.092}
walls:
  plate: {plane: {normal: [0, 1, 0]}, material: plate}
particles:
  sphere:
    material: alumina
    radius: 2.5 mm
    list: [{position: [0, 2.501 mm, 0], velocity: [1.95, -3.3775, 0]}]
stages:
  - {duration: 40 us, time_step: 2e-8}
