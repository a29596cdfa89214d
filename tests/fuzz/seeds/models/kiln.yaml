kilndem: 1
solver: {coarse_graining: 2, time_step: 1e-4}
materials:
  a: {density: 2600, bulk_density: 1500, youngs_modulus: 1e6, conductivity: 2, specific_heat: 800}
  b: {density: 900, conductivity: [[300, 0.3], [900, 0.4]], specific_heat: 900, emissivity: 0.8}
heat:
  gas_gap: air
  freeboard: {wall: d, flow: parallel, burner: {fuel: {volume: 1e-3}, air: 0.04}}
domain: {periodic: {z: [0, 0.1]}}
walls:
  d:
    cylinder: {radius: 0.2, baffles: {count: 3, height: 0.02}}
    motion: {rotate: 1}
    shell: {layers: [{material: b, thickness: 0.05}, {material: a, thickness: 0.004}], around: 6,
            along: 2, power: 900, thermostat: 700, start: steady, outside: {temperature: 300}}
particles:
  p: {material: a, radius: 0.005, list: [{position: [0, 0, 0.05]}]}
stages:
  - {particles: replayed, kiln: {length: 4, feed: 0.01, slope: 0.02, dam: 0.01, max_trials: 5}}
