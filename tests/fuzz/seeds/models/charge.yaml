kilndem: 1
materials:
  a: {density: 2600, youngs_modulus: 1e7, conductivity: 2, specific_heat: 800,
      drying: {critical_moisture: 0.05, equilibrium_moisture: 0.01},
      reaction: {model: shrinking_core, enthalpy: 1.7e6, mass_loss: 0.44, pressure: 5e4}}
  b: {density: 900, youngs_modulus: 1e7, specific_heat: 900,
      reaction: {model: first_order, frequency_factor: 1e5, activation_energy: 8e4, gas: steam}}
contact:
  cohesion: {model: liquid_bridge, volume: 1e-11, contact_angle: 0.2}
  pairs: [{between: [a, b], cohesion: none}]
heat: {convection: {temperature: 400, gas: air, humidity: 0.01}}
particles:
  p: {material: a, moisture: 0.1, diameter: {sieve: [[0.001, 0], [0.002, 0.4], [0.004, 1]]},
      list: [{position: [0, 0, 0]}]}
  q: {material: b, list: [{position: [0.01, 0, 0], diameter: 0.002}]}
stages: [{duration: 1}]
output: {fields: {cell: 0.002, start: 0.5}}
