# Tscheng's kiln (thesis, UBC, 1978), in which hot air heats sand: run A11, from 1.25 to 1.78 m.
# Another run needs only the figures that are marked, by --set.
#
# The sources lack these, which were chosen before the first run: the sand's conductivity, moduli,
# friction and spread of sizes; the densities, specific heats and emissivities; and the room's
# temperature. The quartz tables are recalled figures. The insulation is as thick as Hanein, Glasser
# and Bannerman (2017) took it, and the outer coefficient gives the thesis's loss of 2.17 W/m/K.
kilndem: 1
title: Tscheng's kiln
solver: {time_step: bulk, coarse_graining: 4}

materials:
  sand:
    density: 2627
    bulk_density: 1650
    angle_of_repose: 27 deg
    youngs_modulus: 1 MPa
    real_youngs_modulus: 70 GPa
    poisson_ratio: 0.25
    emissivity: 0.9
    conductivity: [[300, 7.6], [400, 5.7], [600, 3.9], [800, 3.5]]
    specific_heat: [[300, 745], [400, 890], [500, 990], [600, 1072], [700, 1150]]
  cement: {density: 2000, specific_heat: 900, conductivity: 0.294, emissivity: 0.85}
  steel: {density: 7800, specific_heat: 480, conductivity: 45.2}
  paper: {density: 200, specific_heat: 1000, conductivity: 0.16}
  fibre: {density: 100, specific_heat: 800, conductivity: 0.08}

contact: {restitution: 0.5, friction: 0.7, rolling: spring, rolling_friction: 0.1}

heat:
  conduction: hertz
  gas_gap: air
  radiation: {between_particles: true}
  freeboard: {wall: kiln, gas: air, flow: counter, rate: 24.6 kg/h, temperature: 574 K}   # by run

domain:
  periodic: {z: [0, 9.5 mm]}

walls:
  kiln:
    cylinder: {radius: 94.25 mm}
    motion: {rotate: {speed: 3 rpm}}   # by run
    shell:
      layers:
        - {material: cement, thickness: 1 mm}
        - {material: steel, thickness: 6.35 mm}
        - {material: paper, thickness: 6.35 mm}
        - {material: fibre, thickness: 14.87 mm}
      outside: {temperature: 298 K, coefficient: 9.4}

particles:
  bed:
    material: sand
    temperature: 378 K                       # by run
    radius: {uniform: [0.33 mm, 0.40 mm]}
    fill: {inside: kiln, fraction: 0.1068}   # by run: the fill times bulk density over density

stages:
  - {name: start, duration: 10 s, heat: false}   # by run: half a turn
  - {name: kiln, particles: replayed, kiln: {length: 0.53 m, feed: 25 kg/h}}   # by run: the feed

output: {frames: 20 s, series: 10 s}
