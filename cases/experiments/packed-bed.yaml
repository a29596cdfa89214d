# The bed that C. Beaulieu measured (thesis, Polytechnique Montreal, 2020): steel spheres in air,
# heated by a plate on top. The spheres are packed against the plate, by settling them upside down,
# so that the bed meets it with a flat face. The modulus is lowered for speed.
kilndem: 1
title: Heated packed bed
gravity: [0, 9.81, 0]
materials:
  steel: {density: 7747, youngs_modulus: 200 MPa, real_youngs_modulus: 200 GPa, poisson_ratio: 0.29,
          conductivity: 42, specific_heat: 464}
  plate: {youngs_modulus: 100 MPa, real_youngs_modulus: 100 GPa, poisson_ratio: 0.33, conductivity: 250}
contact: {damping_ratio: 0.3, friction: 0.7}
heat:
  conduction: hertz
  gas_gap: {conductivity: 0.027}
walls:
  box: {box: {min: [0, -0.2, 0], max: [0.105, 0, 0.1], open: top}}
  plate: {plane: {normal: [0, -1, 0]}, material: plate, temperature: 53 degC}
particles:
  bed:
    material: steel
    temperature: 20 degC
    radius: 3.2 mm
    fill: {inside: box, count: 8849}
stages:
  - {name: settle, until: rest, duration: 1.5 s, heat: false}
  - {name: heat, duration: 4000 s, particles: fixed}
output: {frames: 100 s, series: 50 s}
