# Ten minutes of heating in a small drum, in about a minute. A good case to copy and change.
kilndem: 1
title: Glass beads in a heated drum with baffles

solver: {time_step: bulk}   # or auto, which holds every rebound within 1 % and takes longer

materials:
  # The modulus is lowered so that steps can be long. Contacts conduct as at the real one.
  glass: {density: 2500, youngs_modulus: 2 MPa, real_youngs_modulus: 70 GPa, poisson_ratio: 0.25,
          conductivity: 1.0, specific_heat: 840}

contact: {restitution: 0.6, friction: 0.5}

heat: {conduction: hertz, gas_gap: air}

domain:
  periodic: {z: [0, 12 mm]}

walls:
  drum:
    cylinder: {radius: 60 mm, baffles: {count: 4, height: 16 mm, lip: 8 mm}}
    temperature: 150 degC
    motion: {rotate: {speed: 25 rpm}}

particles:
  bed:
    material: glass
    temperature: 20 degC
    radius: {uniform: [1.35 mm, 1.65 mm]}
    fill: {inside: drum, count: 2000}

stages:
  - {name: start, duration: 2.4 s, heat: false}
  # This steps one turn, and repeats it while heat flows.
  - {name: heat, duration: 10 min, particles: replayed}

output: {frames: 5 s, series: 2.4 s}
