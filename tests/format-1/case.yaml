# Kept, with run/, as format version 1 wrote them. Every later release must open and resume these.
# Never write them again; add a folder for a new version.
kilndem: 1
title: Format 1
solver: {time_step: 2e-5}
materials:
  grain: {density: 2500, youngs_modulus: 10 MPa, poisson_ratio: 0.3, conductivity: 50, specific_heat: 800}
contact: {restitution: 0.3, friction: 0.5}
heat: {conduction: hertz}
walls:
  drum: {cylinder: {radius: 10 mm}, temperature: 500 K, motion: {rotate: {speed: 30 rpm}}}
particles:
  bed: {material: grain, temperature: 300 K, file: bed.csv}
stages:
  - {name: turn, duration: 0.04 s}
output: {frames: 0.02 s, series: 0.01 s}
