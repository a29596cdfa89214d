# Quintana-Ruiz and Campello (2020), section 5.3: conduction across a box of spheres. Their 10,000
# spheres would fill 130 % of the box; their solid fraction of 0.54 gives about 4,160. Their
# softened bed is --set "materials.grain.softening=300 K".
kilndem: 1
title: Conduction through a box
solver: {method: euler}
materials:
  grain: {density: 1000, youngs_modulus: 1 MPa, poisson_ratio: 0.3, conductivity: 100, specific_heat: 100}
  plate: {conductivity: 100}
contact:
  damping_ratio: 1
  friction: 0.05
  rolling: spring
  rolling_friction: 0.2
  rolling_damping_ratio: 0.2
  pairs: [{between: [grain, plate], friction: 0, rolling_friction: 0}]
heat: {conduction: area}
walls:
  box: {box: {min: [0, 0, 0], max: [0.1, 0.1, 0.1], open: [left, right]}, material: plate}
  hot: {plane: {point: [0, 0, 0], normal: [1, 0, 0]}, material: plate, temperature: 1000 K}
  cold: {plane: {point: [0.1, 0, 0], normal: [-1, 0, 0]}, material: plate, temperature: 300 K}
particles:
  bed:
    material: grain
    temperature: 300 K
    radius: {normal: {mean: 3 mm, std: 0.667 mm}}
    fill: {inside: box, fraction: 0.54}
stages:
  - {name: settle, duration: 0.4 s, heat: false}
  - {name: soak, duration: 400 s, particles: fixed}
  - {name: settle hot, duration: 0.2 s}   # lets a softened bed sink
  - {name: steady, duration: 600 s, particles: fixed}
output: {frames: 100 s, series: 10 s, precision: double}
