# Two sizes in a kiln whose wall is a ring of fixed spheres, settled and then turned, with Gear's
# integrator. The arrangement is that of the rotary kiln paper (see docs/validation.md). It gives
# no values, so all are chosen here.
kilndem: 1
title: Two sizes in a rough kiln
dimensions: 2
solver: {method: gear5}

materials:
  ore: {density: 2500, youngs_modulus: 5 MPa, poisson_ratio: 0.3}

contact: {restitution: 0.5, friction: 0.5}

walls:
  kiln:
    cylinder: {radius: 150 mm}
    rough: {radius: 3 mm}
    motion: {rotate: {speed: 12 rpm}}

particles:
  # Equal numbers on two interlaced grids, which fill two fifths of the kiln.
  large:
    material: ore
    radius: 4 mm
    random_speed: 0.1
    lattice: {inside: kiln, spacing: 9 mm, origin: [0, 0], count: 450}
  small:
    material: ore
    radius: 2 mm
    random_speed: 0.1
    lattice: {inside: kiln, spacing: 9 mm, origin: [4.5 mm, 4.5 mm], count: 450}

stages:
  - {name: settle, until: rest, duration: 4 s, walls: fixed}
  - {name: turn, duration: 15 s}

output: {frames: 0.1 s, series: 0.05 s}
