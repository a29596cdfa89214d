# A gas-fired pilot kiln that calcines lumps of limestone. One slice is recorded, and travels
# through the kiln. The materials' figures are examples, apart from the reaction's heat and loss.
kilndem: 1
title: Limestone kiln
solver: {time_step: bulk}

materials:
  limestone:
    density: 2700
    youngs_modulus: 5 MPa
    real_youngs_modulus: 40 GPa
    emissivity: 0.7
    conductivity: [[300, 2.2], [1100, 1.0]]
    specific_heat: [[300, 840], [600, 1100], [1200, 1300]]
    reaction: {model: shrinking_core, enthalpy: 1783 kJ/kg, mass_loss: 0.44, conductivity: 0.7}
  brick: {density: 1000, specific_heat: 900, conductivity: 0.35, emissivity: 0.85}
  steel: {density: 7800, specific_heat: 480, conductivity: 45, emissivity: 0.8}

contact: {restitution: 0.4, friction: 0.7, rolling: spring, rolling_friction: 0.15}

heat:
  conduction: hertz
  gas_gap: air
  radiation: {between_particles: true}
  freeboard:
    wall: kiln
    flow: counter
    burner: {fuel: {gas: methane, rate: 5.4 kg/h}, air: 125 kg/h}

domain:
  periodic: {z: [0, 40 mm]}

walls:
  kiln:
    cylinder: {radius: 200 mm}
    motion: {rotate: {speed: 3 rpm}}
    shell:
      layers: [{material: brick, thickness: 100 mm}, {material: steel, thickness: 6 mm}]
      outside: {temperature: 25 degC}

particles:
  bed:
    material: limestone
    temperature: 25 degC
    diameter: {uniform: [9 mm, 11 mm]}
    fill: {inside: kiln, fraction: 0.07}

stages:
  - {name: start, duration: 20 s, heat: false}
  - name: kiln
    particles: replayed
    slices: 23            # a third of the usual number, for speed
    kiln: {length: 4 m, feed: 55 kg/h, slope: 0.5 deg, dam: 75 mm}
