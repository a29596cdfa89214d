# Dziugys and Peters (2002), section 4.2 and table 1: spheres settle in a kiln, which then turns.
kilndem: 1
title: Spheres in a rotary kiln
dimensions: 2
gravity: [0, -10]
solver: {method: gear5}
materials:
  fuel: {density: 1000}
contact: {normal: linear, stiffness_per_radius: 5e5 Pa, damping_rate: 100,
          tangential: viscous, tangential_damping_rate: 20, friction: 100}
walls:
  kiln: {cylinder: {radius: 1.5}, motion: {rotate: {speed: 1 rad/s}}}
particles:
  bed:
    material: fuel
    radius: {uniform: [30 mm, 50 mm]}
    random_speed: 1
    lattice: {inside: kiln, spacing: 0.1, count: 500}
stages:
  - {name: settle, duration: 2 s, walls: fixed}
  - {name: turn, duration: 12 s}
output: {frames: 0.2 s, series: 0.05 s}
