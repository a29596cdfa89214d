kilndem: 1
title: "A case with most kinds of key"
dimensions: 2
gravity: [0, -9.81]
solver: {method: gear5, time_step: auto}
materials:
  a: &a {density: 3900, youngs_modulus: 5 MPa, conductivity: [[300, 36], [900, 12]], specific_heat: 875, softening: 700 K}
  b: {<<: *a, emissivity: 0.5}
contact: {restitution: 0.8, friction: {static: 0.6, dynamic: 0.5}, pairs: [{between: [a, drum], restitution: 0.5}]}
heat:
  conduction: hertz
  gas_gap: 0.027
  radiation: {between_particles: true}
  sources: {beam: {laser: {power: 1 kW, diameter: 0.01, position: [0, 1], attenuation: 100}}}
domain: {periodic: {x: [0, 1]}}
walls:
  drum: {cylinder: {radius: 0.1, baffles: {count: 3, height: 0.01}}, temperature: [[0, 300], [1, 500]], motion: {rotate: 2}}
  box: {box: {min: [0, 0], max: [1, 1], open: [top]}}
  line: {polyline: [[0, 0], [1, 1]]}
particles:
  bed: {material: a, fill: {inside: drum, count: 2_000}, radius: {uniform: [0.001, 0.002]}}
  one: {material: b, list: [{position: [0, 0], semi_axes: [0.003, 0.002], angle: 0.5}]}
stages:
  - {name: settle, until: rest, duration: 2, heat: false}
  - {duration: 1, set: {walls.drum.temperature: 700, contact.friction: 0.1}}
