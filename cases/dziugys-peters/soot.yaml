# Dziugys and Peters (2002), section 4.5 and table 3: soot settles on a filter. They give only the
# sizes and the starting speed; the rest is chosen here, with the friction of their table 2.
kilndem: 1
title: Soot on a filter
gravity: [0, -10, 0]
solver: {method: gear5}
materials:
  soot: {density: 2000}
contact: {normal: linear, stiffness: 4e-3 N/m, damping_ratio: 0.3, friction: 0.6}
domain:
  periodic: {x: [0, 25 um], z: [0, 25 um]}
walls:
  filter: {plane: {normal: [0, 1, 0]}}
particles:
  soot:
    material: soot
    random_speed: 0.5 mm/s
    radius:
      table: [[0.25 um, 0.074], [0.3 um, 0.059], [0.35 um, 0.029], [0.4 um, 0.059], [0.45 um, 0.074],
              [0.5 um, 0.294], [1 um, 0.162], [1.5 um, 0.132], [2 um, 0.074], [2.5 um, 0.044]]
    fill: {inside: {box: {min: [0, 0, 0], max: [25 um, 40 um, 25 um]}}, fraction: 0.35}
stages:
  - {duration: 5 ms}
