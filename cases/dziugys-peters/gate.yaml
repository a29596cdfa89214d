# Dziugys and Peters (2002), section 4.1 and table 1: 500 spheres settle in a box, and its right
# wall opens on a chamber. A friction of 100 means that the viscous term always governs.
kilndem: 1
title: Discharge through a gate
dimensions: 2
gravity: [0, -10]
solver: {method: gear5}
materials:
  fuel: {density: 1000}
contact: {normal: linear, stiffness_per_radius: 5e5 Pa, damping_rate: 100,
          tangential: viscous, tangential_damping_rate: 20, friction: 100}
walls:
  chamber: {box: {min: [0, 0], max: [4, 3]}}
  gate: {plane: {point: [2, 0], normal: [-1, 0]}}
particles:
  bed:
    material: fuel
    radius: {uniform: [30 mm, 50 mm]}
    random_speed: 1
    lattice: {counts: [20, 25], spacing: 0.1, origin: [0.05, 0.05]}
stages:
  - {name: settle, duration: 4 s}
  - {name: discharge, duration: 4 s, set: {walls.gate.enabled: false}}
output: {frames: 0.1 s, series: 0.02 s, contacts: true}
