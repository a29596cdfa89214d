# A small heated drum that runs in seconds. A good case to copy and change.
kilndem: 1
title: Copper spheres in a heated drum with baffles

solver: {time_step: 4e-5}   # or auto, which holds every rebound within 1 % and takes longer

materials:
  copper: {density: 8900, youngs_modulus: 10 MPa, poisson_ratio: 0.34, conductivity: 385, specific_heat: 385}

contact: {restitution: 0.6, friction: 0.5}

heat:
  conduction: hertz   # add real_youngs_modulus: 120 GPa to copper for true contact sizes

domain:
  periodic: {z: [0, 12 mm]}

walls:
  drum:
    cylinder: {radius: 60 mm, baffles: {count: 4, height: 16 mm, lip: 8 mm}}
    material: copper
    temperature: 300 degC
    motion: {rotate: {speed: 25 rpm}}

particles:
  bed:
    material: copper
    temperature: 20 degC
    radius: {uniform: [1.3 mm, 1.7 mm]}
    fill: {inside: drum, count: 2000}

stages:
  - {name: settle, duration: 0.25 s, heat: false, walls: fixed}
  - {name: heat, duration: 2.4 s}

output: {frames: 0.05 s, series: 0.025 s}
