# A pilot dryer. Flights lift wet gravel and shower it through hot air, which flows the same way.
# One slice is recorded, and travels through the drum. The material's figures are examples.
#
# The run warns that this drum turns faster than those that the convection of the bed's surface was
# measured in. The falling grains follow another law.
kilndem: 1
title: Flighted dryer with wet gravel
solver: {time_step: bulk}

materials:
  gravel:
    density: 2600
    youngs_modulus: 2 MPa
    real_youngs_modulus: 50 GPa
    conductivity: 2.5
    specific_heat: 830
    drying: {critical_moisture: 2 %, equilibrium_moisture: 0.2 %}
  steel: {density: 7800, specific_heat: 480, conductivity: 45}
  wool: {density: 100, specific_heat: 840, conductivity: 0.05}

contact: {restitution: 0.4, friction: 0.6, rolling: spring, rolling_friction: 0.1}

heat:
  conduction: hertz
  gas_gap: air
  freeboard: {wall: drum, gas: air, rate: 100 kg/h, temperature: 250 degC, flow: parallel}

domain:
  periodic: {z: [0, 20 mm]}

walls:
  drum:
    cylinder: {radius: 150 mm, baffles: {count: 8, height: 35 mm, lip: 18 mm}}
    motion: {rotate: {speed: 10 rpm}}
    shell:
      layers: [{material: steel, thickness: 3 mm}, {material: wool, thickness: 30 mm}]
      outside: {temperature: 20 degC, coefficient: 10}

particles:
  bed:
    material: gravel
    temperature: 20 degC
    moisture: 6 %
    diameter: {sieve: [[4 mm, 0], [5 mm, 45 %], [6.3 mm, 100 %]]}
    fill: {inside: drum, fraction: 0.06}

stages:
  - {name: start, duration: 6 s, heat: false}
  - {name: dryer, particles: replayed, kiln: {length: 2 m, feed: 80 kg/h}}

output: {fields: {cell: 8 mm}}
