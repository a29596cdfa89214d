# A hot punch presses into a bed of rigid particles, after Nguyen et al. They give the radii and
# temperatures; the material, sizes, force and air are chosen here.
kilndem: 1
title: Hot punch, by contact dynamics
dimensions: 2
solver: {method: contact_dynamics, time_step: 1 ms}

materials:
  steel: {density: 7800, youngs_modulus: 210 GPa, poisson_ratio: 0.3, conductivity: 50, specific_heat: 460}

contact: {friction: 0.5}

heat:
  conduction: hertz
  convection: {temperature: 20 degC, coefficient: 5}

walls:
  box: {box: {min: [-35 mm, 0], max: [35 mm, 80 mm], open: top}, material: steel, temperature: 20 degC}
  punch:
    polyline: [[-15 mm, 90 mm], [-15 mm, 50 mm], [15 mm, 50 mm], [15 mm, 90 mm]]
    material: steel
    temperature: 1000 degC
    motion: {force: {value: 0.2 N, mass: 20 g, max_speed: 50 mm/s}}

particles:
  bed:
    material: steel
    temperature: 20 degC
    radius: {uniform: [1 mm, 2 mm]}
    fill: {inside: {box: {min: [-35 mm, 0], max: [35 mm, 48 mm]}}, fraction: 0.7}

stages:
  - {name: settle, duration: 0.3 s, heat: false, walls: fixed}
  - {name: press, duration: 0.7 s, heat: false}
  - {name: heat, duration: 0.1 s}
  - {name: soak, duration: 120 s, particles: fixed, set: {output.frames: 10 s, output.series: 2 s}}

output: {frames: 0.1 s, series: 0.01 s, contacts: true}
