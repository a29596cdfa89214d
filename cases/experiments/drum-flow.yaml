# The drum that Alizadeh, Dube, Bertrand and Chaouki (2013) measured, with the inputs of the Lethe
# project: a periodic slice of 18 mm out of 360 mm, with its share of the 226,080 spheres.
# The measured bed does not slip on the wall. In a slice without end plates, equal spheres form a
# rolling layer on a perfect cylinder and the bed stands still on it, so the wall here is rough.
kilndem: 1
title: Flow in a rotating drum
materials:
  glass: {density: 2500, youngs_modulus: 10 MPa, poisson_ratio: 0.24}
contact:
  restitution: 0.97
  friction: 0.3
  pairs: [{between: [glass, drum], restitution: 0.85, friction: 0.35}]
domain:
  periodic: {z: [0, 18 mm]}
walls:
  drum:
    cylinder: {radius: 120 mm}
    rough: {radius: 0.75 mm, spacing: 4.5 mm}
    material: glass
    motion: {rotate: {speed: 11.6 rpm}}
particles:
  bed:
    material: glass
    radius: 1.5 mm
    fill: {inside: drum, count: 11304, region: {box: {min: [-1, -1, -1], max: [1, -20 mm, 1]}}}
stages:
  - {name: start, duration: 3 s}
  - {name: measure, duration: 2 s, set: {output.frames: 0.02 s}}
output: {frames: 0.5 s, series: 0.05 s}
