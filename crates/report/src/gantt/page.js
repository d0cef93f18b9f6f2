// Draws only the rows and the stretch of time in view, so that a large schedule stays quick.
// Text from the data reaches the page through textContent alone.
"use strict";

const byId = (id) => document.getElementById(id);
const { chart, jobs } = JSON.parse(byId("data").textContent);
const ROW = 24;
const axis = byId("axis").querySelector(".track");
const isLate = (job) => job.machine === null;

const lanes = Array.from({ length: chart.machines }, (_, machine) => ({ machine, jobs: [], breaks: [] }));
const commonBreaks = [];
const byStart = (a, b) => a.start - b.start;
for (const job of jobs.filter((job) => !isLate(job)).sort(byStart)) lanes[job.machine].jobs.push(job);
for (const pause of chart.breaks.sort(byStart)) {
  (pause.machine === null || chart.machines === 1 ? commonBreaks : lanes[pause.machine].breaks).push(pause);
}

const view = { from: 0, length: chart.span, width: 1, ticks: [], listed: jobs, matches: () => true };
const x = (time) => ((time - view.from) / view.length) * view.width;

// Ticks, as axis.rs makes them. Readings are BigInts in units of 10^-decimals.

const ONE = 10n ** BigInt(chart.decimals);
const DAY = 86400n * ONE;
const modulo = (a, b) => ((a % b) + b) % b;
const floor = (a, b) => (a - modulo(a, b)) / b;
const twoDigits = (number) => String(number).padStart(2, "0");

function decimal(reading) {
  if (reading < 0n) return "-" + decimal(-reading);
  const fraction = String(reading % ONE).padStart(chart.decimals, "0").replace(/0+$/, "");
  return reading / ONE + (fraction && "." + fraction);
}

function timeOfDay(reading) {
  const minutes = modulo(reading, DAY) / (60n * ONE);
  const rest = modulo(reading, 60n * ONE);
  const seconds = rest ? ":" + (rest < 10n * ONE ? "0" : "") + decimal(rest) : "";
  return `${twoDigits(minutes / 60n)}:${twoDigits(minutes % 60n)}${seconds}`;
}

/** A tick's label, and the day or year that it lies in. */
function labelsAt(reading, step) {
  if (!chart.clock) return [decimal(reading), ""];
  const days = Number(floor(reading, DAY));
  if (chart.clock === "time") return [timeOfDay(reading), days ? `${days > 0 ? "+" : ""}${days}d` : ""];
  const [weekday, date, month, year] = new Date(days * 864e5).toUTCString().split(/,? /);
  const day = `${weekday} ${Number(date)} ${month}`;
  return step >= DAY ? [day, year] : [timeOfDay(reading), day];
}

function* steps() {
  function* round(unit) {
    for (; ; unit *= 10n) yield* [unit, 2n * unit, 5n * unit];
  }
  for (const step of round(1n)) {
    if (chart.clock && step >= ONE) break;
    yield step;
  }
  const onClock = chart.clockSteps.map((seconds) => BigInt(seconds) * ONE);
  yield* onClock;
  yield* round(onClock.at(-1));
}

function ticks() {
  const origin = BigInt(chart.origin);
  const first = origin + BigInt(Math.ceil(view.from));
  for (const step of steps()) {
    const spacing = (Number(step) / view.length) * view.width;
    if (spacing < 50) continue;
    const monday = chart.clock === "date" && step >= DAY ? 4n * DAY : 0n;
    const found = [];
    for (let at = first + modulo(monday - first, step); x(Number(at - origin)) <= view.width; at += step) {
      const [label, period] = labelsAt(at, step);
      found.push({ x: x(Number(at - origin)), label, period });
    }
    if (found.every((tick) => 8 * tick.label.length + 14 <= spacing)) return found;
  }
}

// Drawing.

function add(parent, className, text = "") {
  const element = parent.appendChild(document.createElement("div"));
  element.className = className;
  element.textContent = text;
  return element;
}

/** A function that adds boxes to a track in order of start, but none that the last would hide. */
function boxes(track) {
  let [lastLeft, covered] = [-Infinity, -Infinity];
  return (className, start, end) => {
    const [left, right] = [Math.max(x(start), -2), Math.min(x(end), view.width + 2)];
    if (right < left || (left >= lastLeft && right < covered + 1 && right - left < 1)) return null;
    [lastLeft, covered] = [left, Math.max(right, left + 1)];
    const box = add(track, className);
    box.style.left = `${left}px`;
    box.style.width = `${covered - left}px`;
    return box;
  };
}

function addTrack(row, breaks) {
  const track = add(row, "track");
  for (const tick of view.ticks) add(track, "rule").style.left = `${tick.x}px`;
  const box = boxes(track);
  for (const pause of breaks) {
    const element = box("break", pause.start, pause.end);
    if (element) element.details = ["break", pause.text];
  }
  return track;
}

function attach(element, job) {
  element.style.setProperty("--colour", job.colour);
  Object.assign(element, { job, details: [job.id, ...job.details] });
}

function drawLane(row, lane) {
  add(row, "name", `machine ${lane.machine}`);
  const box = boxes(addTrack(row, [...commonBreaks, ...lane.breaks]));
  const isFiltered = view.listed.length < jobs.length;
  // The jobs that were searched for go last, so that no other hides them.
  for (const wanted of [false, true]) {
    for (const job of lane.jobs.filter((job) => (!isFiltered || view.matches(job)) === wanted)) {
      const bar = box(wanted ? "bar" : "bar dim", job.start, job.start + job.length);
      if (!bar) continue;
      const width = parseFloat(bar.style.width);
      bar.classList.toggle("wide", width > 4);
      if (width > Math.min(8 * job.id.length + 4, 40)) bar.textContent = job.id;
      attach(bar, job);
    }
  }
  add(row, "remark", lane.jobs.length === 1 ? "1 job" : `${lane.jobs.length} jobs`);
}

function drawJob(row, job) {
  row.classList.toggle("late", isLate(job));
  row.classList.toggle("required", job.required);
  row.tabIndex = 0;
  attach(row, job);
  add(row, "name", job.id);
  const track = addTrack(row, commonBreaks);
  const box = boxes(track);
  for (const [release, deadline] of job.windows) box("window", release, deadline);
  boxes(track)("bar", job.start, job.start + job.length);
  add(row, "remark", job.remark);
}

/** Brings a pane's rows in line with its scrolling. A row that stays in view is kept, with its focus. */
function drawRows(pane, items, drawRow, isStale) {
  const rows = pane.firstChild;
  rows.style.height = `${items.length * ROW}px`;
  const first = Math.max(Math.floor(pane.scrollTop / ROW) - 2, 0);
  const end = Math.min(first + Math.ceil(innerHeight / ROW) + 4, items.length);
  for (const row of [...rows.children]) if (isStale || row.index < first || row.index >= end) row.remove();
  let next = rows.firstChild;
  for (let index = first; index < end; index++) {
    if (next?.index === index) {
      next = next.nextSibling;
      continue;
    }
    const row = Object.assign(document.createElement("div"), { className: "row", index });
    row.style.top = `${index * ROW}px`;
    drawRow(row, items[index]);
    rows.insertBefore(row, next);
  }
}

function drawPanes(isStale) {
  drawRows(byId("machines"), lanes, drawLane, isStale);
  drawRows(byId("jobs"), view.listed, drawJob, isStale);
}

function draw() {
  view.width = Math.max(axis.clientWidth, 1);
  view.ticks = ticks();
  axis.replaceChildren();
  view.ticks.forEach((tick, index) => {
    const element = add(axis, "tick", tick.label);
    element.style.left = `${tick.x}px`;
    if (tick.period !== view.ticks[index - 1]?.period) add(element, "below", tick.period);
  });
  byId("details").hidden = true;
  drawPanes(true);
}

// Moving about.

function show(from, length) {
  view.length = Math.min(length, chart.span);
  view.from = Math.min(Math.max(from, 0), chart.span - view.length);
  draw();
}

/** The time at this share of the width stays where it is. */
function zoom(factor, share = 0.5) {
  // Past this, positions would run out of digits.
  const length = Math.min(Math.max(view.length / factor, 1, chart.span / 1e12), chart.span);
  show(view.from + share * (view.length - length), length);
}

function goTo(job) {
  const [release, deadline] = job.windows.find(([from, to]) => from <= job.start && job.start <= to) ?? job.windows[0];
  const length = Math.max(deadline - release, job.length, 1, chart.span / 1e12);
  show(release - length / 4, 1.5 * length);
}

function filter() {
  const [wanted, lateOnly] = [byId("search").value.trim().toLowerCase(), byId("late-only").checked];
  view.matches = (job) => job.id.toLowerCase().includes(wanted) && (isLate(job) || !lateOnly);
  view.listed = jobs.filter(view.matches);
  byId("count").textContent = wanted || lateOnly ? `${view.listed.length} of ${jobs.length} jobs` : "";
  byId("jobs").scrollTop = 0;
  draw();
}

function holder(element, property) {
  while (element && !element[property]) element = element.parentElement;
  return element;
}

function showDetails(target, left, top) {
  const [box, lines] = [byId("details"), holder(target, "details")?.details];
  box.hidden = !lines;
  if (!lines) return;
  box.replaceChildren();
  for (const line of lines) add(box, "", line);
  box.style.left = "0";
  box.style.left = `${Math.max(Math.min(left + 12, innerWidth - box.offsetWidth - 8), 0)}px`;
  const isLow = top + 16 + box.offsetHeight > innerHeight;
  box.style.top = `${Math.max(isLow ? top - 8 - box.offsetHeight : top + 16, 0)}px`;
}

const main = document.querySelector("main");
let grip = null;
main.onpointerdown = (event) => {
  if (event.button === 0 && event.target.closest(".track")) grip = { x: event.clientX, from: view.from };
};
onpointerup = onpointercancel = () => (grip = null);
onpointermove = (event) => {
  if (grip && Math.abs(event.clientX - grip.x) > 2) {
    show(grip.from - ((event.clientX - grip.x) / view.width) * view.length, view.length);
  } else {
    showDetails(event.target, event.clientX, event.clientY);
  }
};
main.addEventListener("focusin", ({ target }) => {
  if (target.matches(":focus-visible")) showDetails(target, 100, target.getBoundingClientRect().top + 10);
});
main.ondblclick = ({ target }) => holder(target, "job") && goTo(holder(target, "job").job);
main.addEventListener("wheel", (event) => {
  if (event.ctrlKey || event.metaKey) {
    const share = (event.clientX - axis.getBoundingClientRect().left) / view.width;
    zoom(Math.exp(-event.deltaY / 300), Math.min(Math.max(share, 0), 1));
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    show(view.from + (event.deltaX / view.width) * view.length, view.length);
  } else {
    return;
  }
  event.preventDefault();
}, { passive: false });
onkeydown = (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === byId("search")) {
    const wanted = event.target.value.trim();
    const job = view.listed.find((job) => job.id === wanted) ?? view.listed[0];
    if (event.key === "Enter" && job) goTo(job);
    return;
  }
  const move = (share) => show(view.from + share * view.length, view.length);
  ({
    "+": () => zoom(2),
    "=": () => zoom(2),
    "-": () => zoom(0.5),
    ArrowLeft: () => move(-0.2),
    ArrowRight: () => move(0.2),
    Enter: () => event.target.job && goTo(event.target.job),
  })[event.key]?.();
};
byId("zoom-in").onclick = () => zoom(2);
byId("zoom-out").onclick = () => zoom(0.5);
byId("zoom-all").onclick = () => show(0, chart.span);
byId("search").oninput = byId("late-only").onchange = filter;
byId("machines").onscroll = byId("jobs").onscroll = () => drawPanes(false);
onresize = draw;

document.title = byId("title").textContent = chart.title;
byId("subtitle").textContent = chart.subtitle;
byId("notes").textContent = chart.notes;
const longest = (field, least) => jobs.reduce((most, job) => Math.max(most, job[field].length), least);
main.style.setProperty("--name", `${longest("id", `machine ${chart.machines}`.length) + 1}ch`);
main.style.setProperty("--remark", `${longest("remark", 10)}ch`);
filter();
