# The test drum in which the angle of repose was measured. study.yaml varies its friction.
kilndem: 1
title: Angle of repose in a test drum
solver: {time_step: bulk}

materials:
  sand: {density: 2600, youngs_modulus: 1 MPa}

contact:
  restitution: 0.5
  friction: 0.5
  rolling: spring
  rolling_friction: 0.1
  pairs: [{between: [sand, drum], friction: 1.0, rolling_friction: 0.3}]   # a lining that grips

domain:
  periodic: {z: [0, 15 mm]}

walls:
  drum:
    cylinder: {radius: 60 mm}
    motion: {rotate: {speed: 10 rpm}}

particles:
  bed:
    material: sand
    diameter: {sieve: [[2.8 mm, 0], [3.35 mm, 50 %], [4 mm, 100 %]]}
    fill: {inside: drum, fraction: 0.15}

stages:
  - {name: turn, duration: 6 s}   # the study takes the mean angle of its later half

output: {fields: {cell: 4 mm, start: 3 s}}
