# A batch of catalyst beads in an insulated steel drum, with a heater of 400 W that a thermostat
# keeps from overheating the wall. The materials' figures are examples.
kilndem: 1
title: Batch drum with a heater
solver: {time_step: bulk}

materials:
  catalyst: {density: 1600, youngs_modulus: 1 MPa, real_youngs_modulus: 20 GPa, conductivity: 0.8,
             specific_heat: 900, emissivity: 0.7}
  steel: {density: 7800, specific_heat: 480, conductivity: 20, emissivity: 0.6}

contact: {restitution: 0.5, friction: 0.6, rolling: spring, rolling_friction: 0.05}

heat: {conduction: hertz, gas_gap: air, radiation: {between_particles: true}}

walls:
  drum:
    cylinder: {radius: 60 mm, length: 60 mm}
    motion: {rotate: {speed: 15 rpm}}
    shell:
      layers: [{material: steel, thickness: 3 mm}]
      power: 400 W
      thermostat: 400 degC
      outside: {temperature: 20 degC, coefficient: 3}   # with its insulation

particles:
  bed:
    material: catalyst
    temperature: 20 degC
    diameter: {uniform: [4.5 mm, 5.5 mm]}
    fill: {inside: drum, mass: 150 g}

stages:
  - {name: start, duration: 4 s, heat: false}
  - {name: heat, duration: 30 min, particles: replayed}

output: {fields: {cell: 5 mm}}
