// The report of one run.
const series = data.series;
const time = series.time[0];
const last = (name) => series[name][0].at(-1);
const varies = (values) => values.some((value) => value !== 0);
const defined = (values) => values.map((value) => (value === 0 ? NaN : value));
const line = (name, y, more = {}) => ({ name, x: time, y, ...more });
// A replay begins in a stage's first row that counts replayed time, and counts all time from there.
const replayed = series.replayed_time[0];
const marks = time.flatMap((t, k) => {
  const begins = k > 0 && replayed[k] > replayed[k - 1] && !(k > 1 && replayed[k - 1] > replayed[k - 2] && series.stage[0][k] === series.stage[0][k - 1]);
  return begins ? [{ x: t - (replayed[k] - replayed[k - 1]), name: "replay begins" }] : [];
});
const plot = (parent, title, lines, options) => lines.length && chart(parent, title, "time (s)", lines, { marks, ...options });
const plotIfUsed = (parent, title, name, shape = (values) => values) => varies(series[name][0]) && plot(parent, title, [line(name, shape(series[name][0]))], { zero: true });
const converts = varies(series.evaporated_mass[0]) || varies(series.mean_conversion[0]);
const percent = (values) => values.map((value) => 100 * value);
const mechanisms = ["conduction", "gas_gap", "wall_radiation", "radiation", "convection", "freeboard", "source", "dissipation", "drying", "reaction", "inflow", "outflow"];

function heading() {
  const summary = data.summary;
  const state = !summary ? "in progress" : summary.finished ? "finished" : summary.error ? "failed" : "stopped early";
  add(page, "p", { class: "note" }, `${data.device}, ${data.precision} precision · ${state}`);
  const moved = Math.max(...[...mechanisms, "heater", "shell_loss", "gas_to_wall"].map((name) => Math.abs(last(name + "_heat"))));
  figures([
    ["particles", show(last("particle_count"))],
    ["simulated", `${show(last("time"))} s`],
    ["mean temperature", `${show(last("mean_temperature"), 5)} K`],
    ...(varies(series.mean_moisture[0]) ? [["moisture, % of dry mass", show(100 * last("mean_moisture"), 3)]] : []),
    ...(varies(series.mean_conversion[0]) ? [["conversion, %", show(100 * last("mean_conversion"), 3)]] : []),
    ...(data.time_constant && !converts ? [["heating time constant", `${show(data.time_constant, 3)} s`]] : []),
    ...(data.coefficient ? [["wall to bed, W/m²/K", show(data.coefficient, 3)]] : []),
    ...(moved > 0 ? [["heat balance error", show(Math.abs(last("heat_balance_error")) / moved, 2)]] : []),
    ...(summary ? [["million particle-steps/s", show(summary.particle_steps_per_second / 1e6, 3)]] : []),
  ].slice(0, 6));
  if (summary?.replay) {
    const { window: length, slices, drift } = summary.replay;
    const since = marks.length ? ` From t = ${marks.map((mark) => show(mark.x)).join(" and ")} s it is replayed, for ${show(replayed.at(-1))} s in all.` : "";
    add(page, "p", { class: "note" }, `A window of ${show(length)} s of motion was recorded in ${slices} slices, with a drift of ${show(drift, 2)}.${since}`);
  }
  if (summary?.kiln) {
    const { residence_time: stay, fill, trials, gas_residual: residual } = summary.kiln;
    const gas = trials ? ` The gas profile took ${trials} trial${trials > 1 ? "s" : ""}, and is within ${show(100 * residual, 2)} % of what the last journey asks for.` : "";
    add(page, "p", { class: "note" }, `The slice fills ${show(100 * fill, 3)} % of the kiln, and travels through it in ${show(stay / 60, 3)} min. Charts over time follow the slice.${gas}`);
  }
  if (summary?.coarse_graining > 1) add(page, "p", { class: "note" }, `Each particle is a parcel, ${show(summary.coarse_graining)} times as wide as the real grains.`);
  if (summary?.error) add(page, "div", { class: "warning error" }, summary.error);
  for (const warning of summary?.warnings ?? []) add(page, "div", { class: "warning" }, warning);
}

function heat() {
  const charts = section("Heat");
  if (last("heating_time") > 1.001 * last("time")) {
    charts.before(add(page, "p", { class: "note" }, `Charts are over simulated time. With the speedup, the run stands for ${show(last("heating_time"))} s of heating; the time constant is in those seconds.`));
  }
  const mean = defined(series.mean_temperature[0]);
  const [coldest, hottest, spread] = [series.min_temperature[0], series.max_temperature[0], series.temperature_std[0]];
  plot(charts, "Temperature (K)", [
    { name: "lowest to highest", x: time, low: defined(coldest), high: defined(hottest), colour: "#fbe9dc" },
    { name: "one standard deviation", x: time, low: mean.map((t, k) => Math.max(t - spread[k], coldest[k])), high: mean.map((t, k) => Math.min(t + spread[k], hottest[k])), colour: "#f3bd94" },
    line("mean", mean, { colour: "#b34700" }),
    ...data.walls.flatMap((name, w) => (varies(series.wall_temperature[w]) ? [line(name, defined(series.wall_temperature[w]), { colour: colourOf(2 * w), dashed: true })] : [])),
    ...(varies(series.gas_outlet_temperature[0]) && !data.summary?.kiln ? [line("gas outlet", defined(series.gas_outlet_temperature[0]), { colour: "#6b4c9a", dashed: true })] : []),
  ]);
  plot(charts, "Heat into the bed by mechanism (J)", [
    ...mechanisms.filter((name) => varies(series[name + "_heat"][0])).map((name) => line(name.replace("_", " "), series[name + "_heat"][0])),
    ...(varies(series.beam_energy[0]) ? [line("sent out by beams", series.beam_energy[0], { dashed: true })] : []),
  ]);
  const heaters = data.walls.flatMap((name, w) => (varies(series.heater_power[w]) ? [line(name, series.heater_power[w])] : []));
  plot(charts, "Power of the heater (W)", heaters, { zero: true });
  if (data.groups.length > 1) plot(charts, "Temperature of each group (K)", data.groups.map((name, g) => line(name, defined(series.group_temperature[g]))));
  const heated = data.walls.flatMap((name, w) => (varies(series.wall_heat[w]) ? [line(name, series.wall_heat[w])] : []));
  if (heated.length > 1) plot(charts, "Heat from each wall (J)", heated);
  plotIfUsed(charts, "Wall-to-bed heat transfer coefficient (W/m²/K)", "heat_transfer_coefficient", defined);
  plot(charts, "Heat balance error (J)", [line("error", series.heat_balance_error[0])]);
}

function dryingAndReactions() {
  const charts = section("Drying and reactions");
  const atOutlet = (name) => series[name][0].map((value, k) => (series.outflow_mass[0][k] > 0 ? 100 * value : NaN));
  for (const [name, title] of [["moisture", "Moisture (% of dry mass)"], ["conversion", "Conversion (%)"]]) {
    const outlet = varies(series.outflow_mass[0]) ? [line("at the outlet", atOutlet("outlet_" + name))] : [];
    if (varies(series["mean_" + name][0])) plot(charts, title, [line("in the bed", percent(series["mean_" + name][0])), ...outlet], { zero: true });
  }
  const given = [["water", "evaporated_mass"], ["gas", "released_gas_mass"]].filter(([, key]) => varies(series[key][0]));
  plot(charts, "Mass given off (kg)", given.map(([name, key]) => line(name, series[key][0])), { zero: true });
}

function alongTheKiln(axial) {
  const charts = section("Along the kiln");
  const profiles = (names, shape) => Object.entries(names).flatMap(([key, name], k) => (varies(axial[key]) ? [{ name, x: axial.position, y: shape(axial[key]), colour: colourOf(k) }] : []));
  const label = "distance from the feed end (m)";
  chart(charts, "Temperature (K)", label, profiles({ gas_temperature: "gas", bed_temperature: "bed", wall_temperature: "wall", shell_temperature: "outside of the shell" }, defined));
  const flows = profiles({ gas_to_wall: "gas to wall", gas_to_bed: "gas to bed", wall_to_bed: "wall to bed", shell_loss: "lost outside", heater: "heater" }, (values) => values);
  if (varies(axial.moisture)) chart(charts, "Moisture (% of dry mass)", label, profiles({ moisture: "moisture" }, percent), { zero: true });
  if (varies(axial.conversion)) chart(charts, "Conversion (%)", label, profiles({ conversion: "conversion" }, percent), { zero: true });
  if (flows.length) chart(charts, "Heat flow (W/m)", label, flows, { zero: true });
}

// Of a kiln in W, and otherwise of the whole run in J. A negative entry changes sides.
function heatBudget() {
  const kiln = data.summary?.kiln;
  const change = (name) => last(name) - (series[name][0].find((value) => value !== 0) ?? 0);
  const heldWalls = data.walls.reduce((sum, _, w) => sum + (varies(series.shell_temperature[w]) ? 0 : series.wall_heat[w].at(-1)), 0);
  const others = ["radiation", "convection", "source", "dissipation"].reduce((sum, name) => sum + last(name + "_heat"), 0);
  const spent = kiln?.conversion_power ?? 0;
  const given = kiln ? [["gas", kiln.gas_power], ["heater", kiln.heater_power], ["bed", spent - kiln.bed_power], ["drying and reactions", -spent], ["outside", -kiln.loss_power]] : [
    ["gas", last("freeboard_heat") + last("gas_to_wall_heat")], ["heater", last("heater_heat")], ["other sources", others],
    ["bed", series.thermal_energy[0][0] - last("thermal_energy") + last("inflow_heat") + last("outflow_heat") + last("released_heat")],
    ["drying", last("drying_heat")], ["reactions", last("reaction_heat")],
    ["shell", -change("shell_energy") - last("lining_heat")], ["outside", -last("shell_loss_heat")]];
  const rest = -given.reduce((sum, [, value]) => sum + value, 0);
  const anyHeld = heldWalls !== 0 || last("shell_radiation_heat") !== 0 || !varies(series.shell_energy[0]);
  const entries = [...given, [anyHeld ? "held walls" : "not accounted for", rest]];
  const total = entries.reduce((sum, [, value]) => sum + Math.max(value, 0), 0);
  const rows = (sign) => entries.filter(([, value]) => sign * value > 5e-4 * total)
    .map(([name, value]) => [`${sign > 0 ? "from" : "to"}: ${name}`, show(sign * value), (100 * sign * value / total).toFixed(1)]);
  add(page, "h2", {}, "Where the heat went");
  table(["", kiln ? "W, in the whole kiln" : "J", "share (%)"], [...rows(1), ...rows(-1)]);
}

function residenceTimes(charts, { width, shares, count, mean, spread }) {
  const x = shares.flatMap((_, k) => [k * width, (k + 1) * width]);
  const y = shares.flatMap((share) => [share / width, share / width]);
  chart(charts, "Residence time distribution (1/s)", "residence time (s)", [{ name: "by mass", x, y }], { zero: true, marks: [{ x: mean, name: "mean" }] });
  add(charts.lastChild, "p", { class: "note" }, `By mass, of the ${show(count)} particles that left in the later half of the run. The mean is ${show(mean, 3)} s, and the standard deviation ${show(spread, 3)} s.`);
}

function motion() {
  const charts = section("Motion and mixing");
  plot(charts, "Kinetic energy (J)", [line("translation", series.kinetic_energy[0]), line("rotation", series.rotational_energy[0])], { zero: true });
  plotIfUsed(charts, "Dynamic angle of repose (degrees)", "dynamic_angle_of_repose", defined);
  plotIfUsed(charts, "Drive power (W)", "drive_power");
  plotIfUsed(charts, "Mixing index between groups (1 is random)", "mixing_index");
  plotIfUsed(charts, "Contacts for each particle", "coordination_number");
  if (varies(series.inflow_mass[0]) || varies(series.outflow_mass[0])) {
    plot(charts, "Mass (kg)", [line("in the run", series.mass[0]), line("fed", series.inflow_mass[0]), line("left", series.outflow_mass[0])]);
    plot(charts, "Mass balance error (kg)", [line("error", series.mass_balance_error[0])]);
  }
  plotIfUsed(charts, "Residence time (s)", "residence_time", defined);
  if (data.stays) residenceTimes(charts, data.stays);
  plotIfUsed(charts, "Outlet temperature (K)", "outlet_temperature", defined);
  plotIfUsed(charts, "Iterations of contact dynamics", "solver_iterations");
}

function profile({ kernels, copy_bytes_per_second: copy, rebuild_interval: interval, pairs_per_particle: pairs, host_waits: waits }) {
  add(page, "h2", {}, "Profile");
  table(["kernel", "calls", "seconds", "share (%)", "GB/s"],
    kernels.map((k) => [k.name, show(k.calls), show(k.seconds, 3), (100 * k.share).toFixed(1), show(k.bytes_per_second / 1e9, 3)]));
  add(page, "p", { class: "note" }, `The device copies ${show(copy / 1e9, 3)} GB/s. Lists were rebuilt every ${show(interval, 3)} steps, ` +
    `with ${show(pairs, 3)} pairs a particle. The host waited ${show(waits)} times.`);
}

heading();
if (data.player.frames.length) player(data.player);
if (data.fields) meanFields(data.fields);
if (data.axial.position.length) alongTheKiln(data.axial);
if (varies(series.shell_energy[0]) || varies(series.gas_outlet_temperature[0]) || converts) heatBudget();
if (converts) dryingAndReactions();
if (last("heating_time") > 0) heat();
motion();
if (data.profile) profile(data.profile);
add(page, "h2", {}, "Case");
const source = add(page, "details", { class: "card" });
add(source, "summary", {}, "The case as it was run");
add(source, "pre", {}, data.case);
document.body.dataset.ready = "true";
