kilndem: 1
title: Format 1, contact_dynamics
solver: {method: contact_dynamics, time_step: 4e-4, max_iterations: 300}
contact: {friction: 0.5}
materials:
  grain: {density: 2500, youngs_modulus: 10 MPa, poisson_ratio: 0.3, conductivity: 50, specific_heat: 800}
heat: {conduction: hertz}
gravity: [0, -30, 0]
domain:
  periodic: {z: [0, 6 mm]}
  outflow: {box: {min: [3.5 mm, 0, -1], max: [1, 1, 1]}}
walls:
  drum:
    cylinder: {radius: 8 mm, baffles: {count: 3, height: 2 mm}}
    temperature: 500 K
    motion: {rotate: {speed: 30 rpm}}
particles:
  bed:
    material: grain
    temperature: 300 K
    radius: {uniform: [0.8 mm, 1 mm]}
    fill: {inside: drum, count: 30, region: {box: {min: [-1, -1, -1], max: [1, -3 mm, 1]}}}
  feed:
    material: grain
    temperature: 400 K
    radius: 0.9 mm
    velocity: [0.1, 0, 0]
    inflow: {rate: 2 g/s, region: {sphere: {radius: 2.5 mm, center: [1 mm, 3 mm, 3 mm]}}}
stages:
  - {duration: 0.04 s}
output: {frames: 0.02 s, series: 0.004 s, precision: double}
