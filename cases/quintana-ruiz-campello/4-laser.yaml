# Quintana-Ruiz and Campello (2020), section 5.4 and table 1: a laser crosses a bed of powder.
# They give no attenuation, absorptance, emissivity or air; those are chosen here. The modulus is
# lowered for speed, and heat uses their 200 GPa.
kilndem: 1
title: Laser on a powder bed
solver: {method: euler}
materials:
  powder: {density: 7800, youngs_modulus: 20 MPa, real_youngs_modulus: 200 GPa, poisson_ratio: 0.3,
           conductivity: 60, specific_heat: 600, emissivity: 0.8, absorptance: 1, softening: {onset: 700 K}}
contact: {damping_ratio: 1, friction: 0.1, rolling: spring, rolling_friction: 0.1}
heat:
  conduction: area
  convection: {temperature: 273 K, conductivity: 0.025}
  radiation: {temperature: 273 K}
  sources:
    beam:
      laser: {power: 1000 W, diameter: 10 mm, attenuation: 1500 1/m,
              position: [20 mm, 20 mm, -5 mm], velocity: [0, 0, 0.1], start: 0.08 s}
walls:
  tray: {box: {min: [0, 0, 0], max: [40 mm, 5 mm, 40 mm], open: top}}
particles:
  bed:
    material: powder
    temperature: 373 K
    radius: {normal: {mean: 0.5 mm, std: 0.05 mm}}
    fill: {inside: tray, count: 6401}
stages:
  - {name: settle, duration: 0.08 s, heat: false}
  - {name: scan, duration: 0.5 s}
output: {frames: 0.02 s, series: 0.005 s}
