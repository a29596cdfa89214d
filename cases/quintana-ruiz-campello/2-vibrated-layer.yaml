# Quintana-Ruiz and Campello (2020), section 5.2: nine layers in a hot cell, shaken at 3.4 g.
# Their other setting is 12 Hz with 5.9 mm. The air's density and viscosity are chosen here.
kilndem: 1
title: Heated and vibrated layer
dimensions: 2
gravity: [0, -9.8]
solver: {method: euler, time_step: 5e-6}
materials:
  grain: {density: 2700, youngs_modulus: 700 MPa, poisson_ratio: 0, conductivity: 500, specific_heat: 5}
  cell: {conductivity: 500}
contact:
  damping_ratio: 0.16
  friction: 0.5
  rolling: spring
  rolling_friction: 0.01
  rolling_damping_ratio: 0.01
  pairs: [{between: [grain, cell], friction: 0, rolling_friction: 0}]
heat:
  conduction: area
  convection: {temperature: 273 K, conductivity: 0.025, specific_heat: 1000, density: 1.29, viscosity: 1.7e-5}
walls:
  cell:
    box: {min: [0, 0], max: [300.01 mm, 100 mm], open: top}
    material: cell
    temperature: 1000 K
    motion: {oscillate: {amplitude: 13.9 mm, frequency: 7.8 Hz}}
particles:
  layer:
    material: grain
    temperature: 300 K
    radius: 0.75 mm
    random_speed: 1 mm/s   # breaks the symmetry of the lattice
    lattice: {type: hexagonal, inside: cell, count: 1796}
stages:
  - {duration: 60 s}
output: {frames: 0.5 s, series: 0.1 s}
