# Dziugys and Peters (2002), section 4.4: a bed on a travelling grate, with the particles of table
# 1. They give only the speed. The bed has two layers here, to show any mixing, and the grate
# is endless.
kilndem: 1
title: Travelling grate
dimensions: 2
gravity: [0, -10]
solver: {method: gear5}
materials:
  fuel: {density: 1000}
contact: {normal: linear, stiffness_per_radius: 5e5 Pa, damping_rate: 100,
          tangential: viscous, tangential_damping_rate: 20, friction: 100}
domain:
  periodic: {x: [0, 4]}
walls:
  grate: {plane: {normal: [0, 1]}, motion: {conveyor: [0.09, 0]}}
particles:
  lower:
    material: fuel
    radius: &sizes {uniform: [30 mm, 50 mm]}
    lattice: {counts: [40, 5], spacing: 0.1, origin: [0.05, 0.05]}
    random_speed: 0.2
  upper:
    material: fuel
    radius: *sizes
    lattice: {counts: [40, 5], spacing: 0.1, origin: [0.05, 0.55]}
    random_speed: 0.2
stages:
  - {name: settle, duration: 2 s, walls: fixed}
  - {name: travel, duration: 20 s}
output: {frames: 0.5 s, series: 0.1 s}
