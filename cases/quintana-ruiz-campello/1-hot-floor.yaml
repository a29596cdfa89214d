# Quintana-Ruiz and Campello (2020), section 5.1: a sphere heats on a hot floor and softens.
# --set materials.grain.softening=null keeps its modulus.
kilndem: 1
title: Sphere on a hot floor
solver: {method: euler, time_step: 2e-5}
materials:
  grain: {density: 3000, youngs_modulus: 1 MPa, poisson_ratio: 0.3, conductivity: 60, specific_heat: 100,
          softening: {onset: 400 K}}
  floor: {conductivity: 60}
contact: {damping_ratio: 1}
heat: {conduction: area}
walls:
  floor: {plane: {normal: [0, 1, 0]}, material: floor, temperature: 700 K}
particles:
  grain: {material: grain, temperature: 300 K, list: [{position: [0, 1 mm, 0], radius: 1 mm}]}
stages:
  - {duration: 20 s}
output: {series: 0.1 s}
