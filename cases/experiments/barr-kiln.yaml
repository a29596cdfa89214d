# Barr's gas-fired pilot kiln (thesis, UBC, 1986), run T1, between the bed probe at 0.87 m and the
# gas probe at 4.95 m. Another run needs only the figures that are marked, by --set.
#
# The sources lack these, which were chosen before the first run: the sand's conductivity, moduli,
# friction and spread of sizes; the densities and specific heats of the wall; and the room's
# temperature. The quartz tables are recalled figures. The emissivities and the angle of repose are
# those that Hanein, Glasser and Bannerman (2017) chose.
kilndem: 1
title: Barr's pilot kiln
solver:
  time_step: bulk
  coarse_graining: 1.84   # by run: for parcels of 4.6 mm

materials:
  sand:
    density: 2627
    bulk_density: 1460    # by run
    angle_of_repose: 31 deg
    youngs_modulus: 2 MPa
    real_youngs_modulus: 70 GPa
    poisson_ratio: 0.25
    emissivity: 0.9
    conductivity: [[300, 7.6], [400, 5.7], [600, 3.9], [800, 3.5]]
    specific_heat: [[300, 745], [400, 890], [500, 990], [600, 1072], [700, 1150], [846, 1270],
                    [848, 1122], [1200, 1190]]
  refractory: {density: 1000, specific_heat: 900, emissivity: 0.85,
               conductivity: [[200, 0.2765], [1600, 0.4792]]}
  steel: {density: 7800, specific_heat: 480, conductivity: 57, emissivity: 0.8}

contact: {restitution: 0.5, friction: 0.7, rolling: spring, rolling_friction: 0.15}

heat:
  conduction: hertz
  gas_gap: air
  radiation: {between_particles: true}
  freeboard:
    wall: kiln
    flow: counter
    burner: {fuel: {gas: methane, volume: 0.83 L/s}, air: {volume: 28.2 L/s}}   # by run
    temperature: 943.2 K  # by run: at the gas probe, well downstream of the flame

domain:
  periodic: {z: [0, 15 mm]}

walls:
  kiln:
    cylinder: {radius: 205.5 mm}
    motion: {rotate: {speed: 1.5 rpm}}
    shell:
      layers: [{material: refractory, thickness: 93 mm}, {material: steel, thickness: 6 mm}]
      outside: {temperature: 298 K}

particles:
  bed:
    material: sand
    temperature: 454.2 K                        # by run: at the bed probe
    radius: {uniform: [1.125 mm, 1.375 mm]}     # by run
    fill: {inside: kiln, fraction: 0.0667}      # by run: 12 % times bulk density over density

stages:
  - {name: start, duration: 20 s, heat: false}
  - {name: kiln, particles: replayed, kiln: {length: 4.08 m, feed: 62 kg/h}}   # by run: the feed

output: {frames: 3 min, series: 40 s}
