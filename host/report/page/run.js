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
const mechanisms = ["conduction", "gas_gap", "wall_radiation", "radiation", "convection", "source", "dissipation", "inflow", "outflow"];

function heading() {
  const summary = data.summary;
  const state = !summary ? "in progress" : summary.finished ? "finished" : summary.error ? "failed" : "stopped early";
  add(page, "p", { class: "note" }, `${data.device}, ${data.precision} precision · ${state}`);
  const moved = Math.max(...mechanisms.map((name) => Math.abs(last(name + "_heat"))));
  figures([
    ["particles", show(last("particle_count"))],
    ["simulated", `${show(last("time"))} s`],
    ["mean temperature", `${show(last("mean_temperature"), 5)} K`],
    ...(data.time_constant ? [["heating time constant", `${show(data.time_constant, 3)} s`]] : []),
    ...(data.coefficient ? [["wall to bed, W/m²/K", show(data.coefficient, 3)]] : []),
    ...(moved > 0 ? [["heat balance error", show(Math.abs(last("heat_balance_error")) / moved, 2)]] : []),
    ...(summary ? [["million particle-steps/s", show(summary.particle_steps_per_second / 1e6, 3)]] : []),
  ].slice(0, 6));
  if (summary?.replay) {
    const { window: length, slices, drift } = summary.replay;
    const since = marks.length ? ` From t = ${marks.map((mark) => show(mark.x)).join(" and ")} s it is replayed, for ${show(replayed.at(-1))} s in all.` : "";
    add(page, "p", { class: "note" }, `A window of ${show(length)} s of motion was recorded in ${slices} slices, with a drift of ${show(drift, 2)}.${since}`);
  }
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
  ]);
  plot(charts, "Heat into the bed by mechanism (J)", [
    ...mechanisms.filter((name) => varies(series[name + "_heat"][0])).map((name) => line(name.replace("_", " "), series[name + "_heat"][0])),
    ...(varies(series.beam_energy[0]) ? [line("sent out by beams", series.beam_energy[0], { dashed: true })] : []),
  ]);
  if (data.groups.length > 1) plot(charts, "Temperature of each group (K)", data.groups.map((name, g) => line(name, defined(series.group_temperature[g]))));
  const heated = data.walls.flatMap((name, w) => (varies(series.wall_heat[w]) ? [line(name, series.wall_heat[w])] : []));
  if (heated.length > 1) plot(charts, "Heat from each wall (J)", heated);
  plotIfUsed(charts, "Wall-to-bed heat transfer coefficient (W/m²/K)", "heat_transfer_coefficient", defined);
  plot(charts, "Heat balance error (J)", [line("error", series.heat_balance_error[0])]);
}

function motion() {
  const charts = section("Motion and mixing");
  plot(charts, "Kinetic energy (J)", [line("translation", series.kinetic_energy[0]), line("rotation", series.rotational_energy[0])], { zero: true });
  plotIfUsed(charts, "Mixing index between groups (1 is random)", "mixing_index");
  plotIfUsed(charts, "Contacts for each particle", "coordination_number");
  if (varies(series.inflow_mass[0]) || varies(series.outflow_mass[0])) {
    plot(charts, "Mass (kg)", [line("in the run", series.mass[0]), line("fed", series.inflow_mass[0]), line("left", series.outflow_mass[0])]);
    plot(charts, "Mass balance error (kg)", [line("error", series.mass_balance_error[0])]);
  }
  plotIfUsed(charts, "Residence time (s)", "residence_time", defined);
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
if (last("heating_time") > 0) heat();
motion();
if (data.profile) profile(data.profile);
add(page, "h2", {}, "Case");
const source = add(page, "details", { class: "card" });
add(source, "summary", {}, "The case as it was run");
add(source, "pre", {}, data.case);
document.body.dataset.ready = "true";
