# The benchmark drum: 20,000 alumina spheres flowing at 20 rpm. perf/ runs it in LIGGGHTS too.
kilndem: 1
title: Reference drum

materials:
  alumina: {density: 3900, youngs_modulus: 5 MPa, poisson_ratio: 0.3, conductivity: 36, specific_heat: 875}

contact: {normal: hertz, tangential: spring, rolling: none, restitution: 0.8, friction: 0.5}

heat:
  conduction: {model: overlap, factor: 1.7724539}   # sqrt(pi), to match LIGGGHTS

domain:
  periodic: {z: [0, 16 mm]}

walls:
  drum:
    cylinder: {radius: 76.2 mm}
    material: alumina
    temperature: 598 K
    motion: {rotate: {speed: 20 rpm}}

particles:
  bed:
    material: alumina
    temperature: 298 K
    radius: {uniform: [0.9 mm, 1.1 mm]}
    fill: {inside: drum, count: 20000, region: {box: {min: [-1, -1, -1], max: [1, 15 mm, 1]}}}

stages:
  - {name: start, duration: 2 s, time_step: 5e-5, heat: false}
  - {name: heat, duration: 1 s, time_step: 2e-5}

output: {frames: 0.5 s, series: 0.05 s}
