# The drum that Alizadeh, Dube, Bertrand and Chaouki (2013) measured, with the inputs of the Lethe
# project as corrected in 2025. Their friction is an effective value, which stands for all that resists
# rolling too. This is a periodic slice of 18 mm out of 360 mm, with its share of the 226,080 spheres.
kilndem: 1
title: Flow in a rotating drum
solver: {time_step: 2e-5}
materials:
  glass: {density: 2500, youngs_modulus: 10 MPa, poisson_ratio: 0.2}
contact:
  restitution: 0.97
  friction: 0.85
  pairs: [{between: [glass, drum], restitution: 0.85}]
domain:
  periodic: {z: [0, 18 mm]}
walls:
  drum:
    cylinder: {radius: 120 mm}
    material: glass
    motion: {rotate: {speed: 11.6 rpm}}
particles:
  bed:
    material: glass
    radius: 1.5 mm
    fill: {inside: drum, count: 11304, region: {box: {min: [-1, -1, -1], max: [1, -20 mm, 1]}}}
stages:
  - {name: start, duration: 6.2 s}   # 1.2 turns
  - {name: measure, duration: 1 s, set: {output.frames: 0.02 s}}
output: {frames: 0.5 s, series: 0.05 s}
