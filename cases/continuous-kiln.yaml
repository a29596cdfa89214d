# A kiln that is fed at its upper end and discharges at its lower one. outflow.csv lists every
# particle that leaves, with its residence time and temperature.
kilndem: 1
title: Continuous kiln, inclined by 5 degrees
solver: {time_step: bulk}

materials:
  alumina: {density: 3900, youngs_modulus: 5 MPa, real_youngs_modulus: 370 GPa, poisson_ratio: 0.3,
            conductivity: 36, specific_heat: 875, emissivity: 0.7}

contact: {restitution: 0.5, friction: 0.6, rolling: constant, rolling_friction: 0.05}

heat:
  conduction: hertz
  gas_gap: {conductivity: 0.06}
  radiation: {between_particles: true}

domain:
  outflow: {box: {min: [100 mm, -1, -1], max: [1, 1, 1]}}

walls:
  shell:
    cylinder: {radius: 30 mm, length: 300 mm, axis: [0.9962, -0.0872, 0]}
    temperature: 1100 K
    motion: {rotate: {speed: 60 rpm}}

particles:
  feed:
    material: alumina
    temperature: 300 K
    radius: {uniform: [2 mm, 2.5 mm]}
    inflow: {rate: 20 g/s, region: {sphere: {center: [-125 mm, 15 mm, 0], radius: 18 mm}}}

stages:
  - {name: run, duration: 20 s}

output: {frames: 0.5 s, series: 0.5 s}
