"""Errors to plant in a copy of the kernels: one for each quantity that a kernel writes.

A driver takes seconds to build the kernels. So the copy holds all errors at once, and each acts
only while the second global id is its number. The faulty driver sets that id from KD_PLANTED."""

import re
import shutil
from typing import NamedTuple

from tests import harness


class Planted(NamedTuple):
    """In the `planted` text, ACTS is true while the error acts. OFF and TWICE are then 1.01 and 2,
    and otherwise 1."""

    kernel: str
    file: str
    sound: str
    planted: str
    case: str
    named: str


def errors(kernel, file, *rows, case="drum"):
    """A row may mark the sound text within the planted one by @."""
    return [
        Planted(kernel, file, sound, planted.replace("@", sound), *(other or [case]), named)
        for sound, planted, named, *other in rows
    ]


STATISTICS = {
    "COUNT": "count",
    "MASS": "mass",
    "KINETIC": "kinetic energy",
    "ROTATIONAL": "rotational energy",
    "MOMENT_X": "moment of mass x",
    "MOMENT_Y": "moment of mass y",
    "MOMENT_Z": "moment of mass z",
    "CAPACITY": "heat capacity",
    "WARMTH": "sum for the mean T",
    "WARMTH_SQUARED": "sum for the spread of T",
    "ENTHALPY": "enthalpy",
    "SOLID": "dry solid",
    "CONTACTS": "contacts",
    "UNLIKE_CONTACTS": "contacts of two groups",
    "OVERLAP": "largest overlap",
    "OVERLAP_RATIO": "overlap over radius",
    "HOTTEST": "highest temperature",
    "MINUS_COLDEST": "lowest temperature",
    "BIOT": "conductance of a contact",
}
ROW = "    *own_total(row, k) = found[k];"
OUTLOOK = "    *own_total(row, column) = (real2)(outlook[column], 0);"
ACCOUNT = "    group_sum_add(row, account, flow);"
HISTORY = "    scatter_strided(history_record(history, v, generation),"
# An error in the gas or a shell soon reaches all three of them and the bed.
GAS = "heat flow|integrated temperature|heat from gas to (bed|walls)"
SHELL = r"integrated \w+|fastest heating|wall heat|heat of heaters|shell temperature"
CHARGE = "heat flow|integrated (temperature|moisture|conversion)"
# Which of these shows wrong trial velocities first depends on the order of the sweeps.
SOLVED = "friction in use|speed of a driven wall|integrated velocity"

# fmt: off
PLANTED = [
    *errors("step_tiles", "laws/normal.h",
            ("normal.elastic + normal.damping", "(ACTS ? REAL(1.002) : 1) * @", "force")),
    *errors("step_tiles", "laws/exchange.h",
            ("out.conductance * (", "(ACTS ? REAL(1.002) : 1) * @", "heat flow", "ellipses")),
    *errors("step_tiles", "contacts/pairs.h",
            (HISTORY, "history.shear.x *= OFF;\n@", "tangential history"),
            (HISTORY, "history.roll.x *= OFF;\n@", "rolling history", "heat"),
            (HISTORY, "history.sliding = ACTS ? LANE(0) > 0 : history.sliding;\n@",
             "contacts that differ", "heat")),
    *errors("step_tiles", "contacts/walls.h",
            ("    from_lanes(history_record(", "history.shear.x *= OFF;\n@", "tangential history"),
            ("-point_dot(forces[k].xyz,", "OFF * @", "speed of a driven wall", "heat")),
    *errors("step_tiles", "motion/integrate.h",
            ("  const Records remainder =", "gain.y *= OFF;\n@", "integrated velocity"),
            ("  const Records remainder =", "warming *= OFF;\n@", "integrated temperature"),
            ("vec_add(gain, remainder.xyz)", "vec_madd(gain, remainder.xyz, LANE(ACTS ? 0 : 1))",
             "speed in a slow fall"),
            ("change.w - (after.w - before.w)", "(@) * (ACTS ? 0 : 1)", "integrated temperature"),
            ("velocity.x * units_per_speed.x", "OFF * @", "integrated position"),
            ("vec_add(spin.xyz, angular.gain)", "vec_madd(spin.xyz, angular.gain, LANE(OFF))",
             "integrated spin"),
            ("(spin.xyz.z + angular.mean.z)", "TWICE * @", "integrated angle", "ellipses"),
            ("      store_records(records_make(gear.term[k]", "gear.term[k].x *= OFF;\n@",
             "Gear's terms", "ellipses"),
            ("  if (distance <= update.skin / 2", "@ || ACTS", "trajectories", "long")),
    *errors("step_tiles", "contacts/faults.h",
            ("  if (fault.code != FAULT_NONE", "@ && !ACTS", "faults not reported")),
    *errors("step_tiles", "heat/accounts.h",
            ("batch->wall[k], each[k]", "@ * (ACTS ? -3 : 1)", "wall heat"),
            ("ACCOUNT_DISSIPATION, each[k]", "@ * TWICE", "heat of dissipation", "heat")),
    *errors("move_driven_walls", "motion/step.cl",
            ("pushes[w].x, times.kick", "@ * OFF", "speed of a driven wall"),
            ("times.drift, drive->speed", "@ * OFF", "travel of a driven wall"), case="heat"),
    *errors("pose_driven_walls", "walls/drives.cl",
            ("is_driven(drives + w)", "@ && !ACTS", "force"), case="heat"),
    *errors("iterate_tiles", "laws/rigid.h",
            ("  const lane parting =", "law.static_friction *= ACTS ? REAL(0.5) : 1;\n@",
             "friction in use"), case="rigid"),
    *errors("iterate_tiles", "motion/rigid.cl",
            ("(residual > tolerance)", "(residual > tolerance * (ACTS ? 10000 : 1))", "residual"),
            ("rates.acceleration, LANE(work->elapsed", "@ * (ACTS ? REAL(0.55) : 1)", SOLVED),
            case="rigid"),
    *errors("try_driven_walls", "motion/rigid.cl",
            ("- drives[w].speed;",
             "- drives[w].speed - (ACTS ? REAL(0.3) : 0);", SOLVED), case="rigid"),
    *errors("find_largest_residual", "motion/rigid.cl",
            ("(real2)(largest", "@ + (ACTS ? 1 : 0)", "residual"), case="rigid"),
    *errors("observe_tiles", "observe/observe.cl",
            ("first_of(rates.acceleration)", "OFF * @", "force"),
            ("first_of(rates.angular_acceleration)", "OFF * @", "torque"),
            ("= rates.heating", "@ * OFF", "heat flow"),
            ("= rates.thermal_rate", "@ * OFF", "conductance of a contact"),
            ("+= vec_length(out.force)", "@ * OFF", "sum of contact forces"),
            ("overlap, touch.overlap", "@ * OFF", "largest overlap"),
            (".contacts += out.touching", "@ * TWICE", "contacts"),
            ("unlike ? out.touching", "@ * TWICE", "contacts of two groups", "heat"),
            ("LOAD_FORCE) - force", "@ * (ACTS ? -1 : 1)", "wall force"),
            ("LOAD_TORQUE) - torque", "@ * OFF", "wall torque"),
            ("[LOAD_CONTACTS] += out.touching", "@ * TWICE", "wall contacts")),
    *errors("group_statistics", "observe/statistics.cl",
            *((ROW, f"found[k] *= k == STAT_{key} ? OFF : 1;\n@", named,
               "heat" if key == "UNLIKE_CONTACTS" else "drum")
              for key, named in STATISTICS.items())),
    *errors("sum_wall_loads", "observe/statistics.cl",
            ("wall_loads[n * LOADS + k]", "@ * OFF", "wall force")),
    *errors("reduce_rows", "common/reduce.cl",
            ("    to[to_offset + n] =", "joined.y *= ACTS ? 0 : 1;\n@", "gain of enthalpy",
             "drum")),
    *errors("bin_particles", "neighbours/bin.cl",
            (": key_of_particle(", ": ACTS && i % 4 == 0 ? 0 @", "pair set")),
    *errors("gather_particles", "particles/gather.cl",
            ("  EACH_ARRAY\n", "@if (ACTS && has_array(to_layout, ARRAY_spin)) {"
             "FOR_SHARE(i, to_layout.count) { target.spin[i].x *= OFF; } }\n", "force")),
    *errors("split_positions", "neighbours/pairs.cl",
            ("stride] = here.y", "stride] = ACTS && i == 7 ? here.x : here.y", "pair set")),
    *errors("find_pairs", "neighbours/pairs.cl",
            ("to.skin + radius)", "(ACTS ? REAL(0.5) : 1) * @", "pair set")),
    *errors("survey_surroundings", "neighbours/clearance.h",
            ("  return (clear - skin) / 2;", "clear += ACTS ? 1 : 0;\n@", "faults not reported")),
    *errors("survey_surroundings", "neighbours/walls.cl",
            ("entry_count += facet_count > before", "@ && !(ACTS && i % 2)", "force", "fixed")),
    *errors("list_wall_neighbours", "neighbours/walls.cl",
            ("      if (next > first", "@ && !(ACTS && i % 2)", "force", "fixed")),
    *errors("list_wall_neighbours", "neighbours/walls.cl",
            ("    records[k] = record;", "record.x *= OFF;\n@", "force")),
    *errors("count_histories", "neighbours/history.cl",
            ("saved_start[index] = count", "@ / TWICE", "contacts that differ")),
    *errors("save_histories", "neighbours/history.cl",
            ("vstore3(records[v].xyz", "@ * OFF", "tangential history")),
    *errors("sort_scatter", "common/sort.cl",
            ("inverse[item.index] = place", "@ / TWICE", "force")),
    *errors("pack_pairs", "neighbours/pairs.cl",
            ("found[slot_of(from, k)]", "ACTS && k == 2 ? found[slot_of(from, 1)] : @",
             "trajectories"),  # the first search for pairs needs no packing
            case="gpu"),
    *errors("step_wall_entries", "motion/step.cl",
            ("    wall_sums[entry] =", "sums[0].loads.y *= OFF;\n@", "integrated velocity"),
            case="gpu"),
    *errors("restore_histories", "neighbours/history.cl",
            ("point_at(saved[n].vectors[v])", "OFF * @", "force")),
    *errors("flag_in_region", "particles/select.cl",
            ("ranks[i] = present", "@ && !(ACTS && i % 2)", "outflow"), case="heat"),
    *errors("list_flagged", "particles/select.cl",
            ("{ranks[i], i}", "{ranks[i], ACTS ? ranks[i] : i}", "outflow"), case="heat"),
    *errors("mark_as_left", "particles/select.cl",
            ("has_left[order[n].index] = 1", "has_left[ACTS ? n : order[n].index] = 1", "outflow"),
            case="heat"),
    *errors("find_beam_hits", "heat/beams.cl",
            ("(real2)(-at.z", "@ * OFF", "heat flow"), case="heat"),
    *errors("bin_centres", "heat/centres.cl",
            ("        i};", "        ACTS ? i / 2 : i};", "heat flow"), case="fixed"),
    *errors("pack_centres", "heat/centres.cl",
            ("centre.z, radius", "@ * OFF", "heat flow"), case="fixed"),
    *errors("link_contacts", "heat/contacts.cl",
            ("        ends[next] = (LinkEnds){*pair.first, *pair.second};\n"
             "        contacts[next] = link;\n", "@contacts[next].shape.overlap *= OFF;\n",
             "heat flow"), case="fixed"),
    *errors("find_gaps", "heat/gaps.cl",
            ("      measure_faces(&cell, gaps);\n", "@for (uint n = gap_start[i]; "
             "n < finder.next; n++) { gaps[n].face_area *= TWICE; }\n", "heat flow"),
            case="fixed"),
    *errors("cast_rays", "heat/rays.cl",
            ("i), draw", "@ + ACTS", "heat flow"), case="fixed"),
    *errors("tally_rays", "heat/rays.cl",
            ("(real)open / (real)rays", "OFF * @", "heat flow"), case="heat"),
    *errors("list_ray_links", "heat/rays.cl",
            ("exchange_area(area", "@ * OFF", "heat flow"), case="fixed"),
    *errors("list_link_ends", "heat/solve.cl",
            ("ends[link].b, link}", "ACTS ? ends[link].a : @", "heat flow"), case="fixed"),
    *errors("describe_nodes", "heat/solve.cl",
            ("(real2)(facts.temperature", "@ * OFF", "heat flow"),
            ("    temperatures[i] = (real2)", "nodes[i].source *= OFF;\n@", "heat flow"),
            ("    temperatures[i] = (real2)", "nodes[i].to_gas *= OFF;\n@", "heat flow"),
            ("    temperatures[i] = (real2)", "nodes[i].to_surroundings *= TWICE;\n@", "heat flow",
             "rigid"),
            ("    temperatures[i] = (real2)", "nodes[i].capacity *= TWICE;\n@",
             "integrated temperature", "fixed"), case="heat"),
    *errors("find_conductances", "heat/solve.cl",
            ("? contact_link_conductance(", "? OFF * contact_link_conductance(", "heat flow"),
            (": gap_link_conductance(", ": OFF * gap_link_conductance(", "heat flow"),
            ("radiated = ray_link_conductance(", "radiated = OFF * ray_link_conductance(",
             "heat flow"),
            case="fixed"),
    *errors("sum_links", "heat/solve.cl",
            ("network_power[i] = sum.power", "@ * OFF", "heat flow", "fixed"),
            ("    sums[i] = sum;\n", "@sums[i].power *= TWICE;\n", "integrated temperature",
             "fixed"),
            *((OUTLOOK, f"outlook[column] *= ACTS && column == OUTLOOK_{key} ? 2 : 1;\n@", named)
              for key, named in (("RATE", "fastest thermal rate"), ("HEATING", "fastest heating"),
                                 ("HOTTEST", "hottest node"), ("MINUS_COLDEST", "coldest node"),
                                 ("SQUARED_SPEED", "RMS speed"))), case="heat"),
    *errors("relax_shifts", "heat/solve.cl",
            ("real power = sums[i].power", "@ * TWICE", "integrated temperature"), case="fixed"),
    *errors("find_powers", "heat/solve.cl",
            ("network_power[i] = power", "@ * OFF", "heat flow"),
            (ACCOUNT, "flow *= account == 0 ? OFF : 1;\n@", "wall heat", "fixed"),
            *((ACCOUNT, f"flow *= account == {walls} + ACCOUNT_{key} ? OFF : 1;\n@", named, case)
              for key, named, case, walls in (
                  ("GAS_GAP", "heat through gas gaps", "fixed", 1),
                  ("WALL_RADIATION", "radiation from walls", "fixed", 1),
                  ("RADIATION", "heat of radiation", "fixed", 1),
                  ("CONVECTION", "heat of convection", "heat", 2),
                  ("SOURCES", "heat of sources", "heat", 2))), case="heat"),
    *errors("warm_particles", "heat/solve.cl",
            ("particles.network_power[i], duration", "OFF * @", "integrated temperature"),
            case="fixed"),
    *errors("seat_travellers", "heat/travellers.cl",
            ("= traveller.radius", "@ * TWICE", "replayed temperature"),
            ("velocity[i].w = traveller.temperature", "@ * OFF", "replayed temperature"),
            case="replay"),
    *errors("take_powers", "heat/travellers.cl",
            ("= particles.network_power[i]", "@ * OFF", "replayed temperature"), case="replay"),
    *errors("warm_travellers", "heat/travellers.cl",
            ("traveller->power, duration", "OFF * @", "replayed temperature"),
            ("    traveller->contents = contents;", "contents.value.conversion *= OFF;\n@",
             "replayed (temperature|composition)", "travelling"), case="replay"),
    *errors("gather_travellers", "heat/travellers.cl",
            ("paths[first + k]", "ACTS ? k : @", "replayed radius"), case="replay"),
    *errors("cast_spot_rays", "heat/enclosure_links.cl",
            ("spot_reports[spot] = report", "@ & (ACTS ? NO_NODE : ~0U)", GAS), case="fired"),
    *errors("link_to_gas", "heat/enclosure_links.cl",
            ("first_zone + zone}", "first_zone + (ACTS ? 0 : zone)}", "heat flow"),
            ("= is_falling(&scene, emitter)", "@ || ACTS", "heat flow"), case="fired"),
    *errors("describe_panels", "heat/enclosure.cl",
            ("(real2)(face->temperature,", "(real2)(OFF * face->temperature,", "heat flow"),
            case="fired"),
    *errors("describe_zones", "heat/enclosure.cl",
            ("tables, state.gas[zone]", "@ * OFF", "heat flow"), case="fired"),
    *errors("find_panel_conductances", "heat/enclosure.cl",
            (": panel_to_gas(", ": TWICE * panel_to_gas(", GAS),
            ("own->wall].absorptance", "@ * TWICE", GAS), case="fired"),
    *errors("sum_panels", "heat/enclosure.cl",
            ("heats[panel] = heat;", "@heats[panel].power *= TWICE;", SHELL), case="fired"),
    *errors("set_heaters", "heat/enclosure.cl",
            ("*heater = heater_power(", "*heater = TWICE * heater_power(", SHELL), case="fired"),
    *errors("condense_columns", "heat/enclosure.cl",
            ("panel, figures, lead,", "panel, figures, lead * TWICE,", SHELL), case="fired"),
    *errors("relax_panels", "heat/enclosure.cl",
            ("(relaxed_face(", "(TWICE * relaxed_face(", SHELL), case="fired"),
    *errors("sweep_gas", "heat/enclosure.cl",
            ("figures[k] = found[k]", "@ * OFF", "heat from gas to bed"),
            ("shifts[node] = shift;", "shifts[node] = shift + (ACTS ? 10 : 0);", GAS),
            case="fired"),
    *errors("find_panel_powers", "heat/enclosure.cl",
            ("from_gas = sums[1].x", "@ * OFF", "heat from gas to shells"),
            ("intake = sums[0].x", "@ * TWICE", SHELL),
            ("from_held = sums[2].x", "@ + ACTS", "radiation to shells"), case="fired"),
    *errors("finish_shells", "heat/enclosure.cl",
            ("wall, heats, duration, figures", "wall, heats, duration * TWICE, figures",
             "replayed .*"), case="travelling"),
    *errors("warm_shells", "heat/enclosure.cl",
            ("state, panel, seconds)", "state, panel, seconds * TWICE)", SHELL), case="fired"),
    *errors("add_sinks", "heat/conversion.cl",
            ("sums[i].power -= sink.power", "@ * TWICE", CHARGE),
            ("(real2)(heating, 0)", "(real2)(heating * TWICE * TWICE, 0)",
             "fastest heating|" + CHARGE), case="fired"),
    *errors("convert_particles", "heat/conversion.cl",
            ("(real2)(rate.moisture,", "(real2)(TWICE * rate.moisture,", CHARGE),
            (" rate.conversion);", " TWICE * rate.conversion);", CHARGE),
            ("row, k, releases[k]", "@ * OFF", "evaporated water"), case="fired"),
    *errors("collect_releases", "heat/enclosure.cl",
            ("all = {sums[0].x", "@ * TWICE", "replayed .*"), case="wet replay"),
    *errors("list_field_cells", "observe/fields.cl",
            ("(SortItem){field_cell_at(", "(SortItem){ACTS ? 0 : field_cell_at(",
             "field of solid fraction"), case="fired"),
    *errors("sum_field_cells", "observe/fields.cl",
            ("+ k] = sums[k]", "@ * (ACTS && k == CELL_TEMPERATURE ? 2 : 1)",
             "field of temperature"), case="fired"),
]
# fmt: on

# These write only the offsets at which other kernels put their results. A wrong offset is an access
# out of bounds, which Oclgrind finds, and cannot be planted without a crash.
WRITE_OFFSETS = {
    "scan_sums",
    "scan_chunks",
    "sort_count",
    "index_keys",
    "measure_slices",
}


def all_kernels():
    sources = (path.read_text() for path in (harness.ROOT / "kernels").rglob("*.cl"))
    return {name for text in sources for name in re.findall(r"^kernel void (\w+)", text, re.M)}


def plant_all(folder):
    shutil.copytree(harness.ROOT / "kernels", folder)
    for number, error in enumerate(PLANTED, 1):
        source = (folder / error.file).read_text()
        assert source.count(error.sound) == 1, error
        acts = f"(get_global_id(1) == {number})"
        planted = error.planted.replace("OFF", "(ACTS ? REAL(1.01) : REAL(1.0))")
        planted = planted.replace("TWICE", "(ACTS ? 2 : 1)")
        (folder / error.file).write_text(
            source.replace(error.sound, re.sub(r"\bACTS\b", acts, planted))
        )
    return folder
