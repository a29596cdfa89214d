# Two copper spheres, held still, even out their temperatures with a time constant of 0.053339 s.
# The specific heat is as the thesis prints it; that of real copper is 385 J/kg/K.
kilndem: 1
title: Two spheres in contact
dimensions: 2
materials:
  copper: {density: 8900, conductivity: 385, specific_heat: 172}
contact: {normal: linear, stiffness: 6000 N/m, tangential: none}
heat: {conduction: overlap}
particles:
  hot: {material: copper, temperature: 100 degC, list: [{position: [0, 0], radius: 2 mm}]}
  cold: {material: copper, temperature: 0 degC, list: [{position: [3.8 mm, 0], radius: 2 mm}]}
stages:
  - {duration: 0.28 s, particles: fixed, time_step: 1e-5}
output: {series: 5 ms}
