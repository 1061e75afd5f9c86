// The report's two controls: the choice of a train, and the time of the track diagram.

const choice = document.getElementById("train");
const slider = document.getElementById("time");
const svg = document.getElementById("track");

function showTrain() {
  const train = data.trains[choice.selectedIndex];
  if (!train) return;
  for (const curve of train.chart.data) if (curve.mode === "lines") curve.x = train.time_s;
  draw("one", train.chart);
}

const WIDTH = 1100, SIDE = 70, TOP = 50, ROW = 34;
const { ends_m, tracks, points, joints, lies, stations, crossings_m, closures, is_graph } = data.track;
const rows = 1 + tracks.reduce((most, track) => Math.max(most, track[3]), 0);
const xOf = (m) => SIDE + ((WIDTH - SIDE - 20) * (m - ends_m[0])) / (ends_m[1] - ends_m[0]);
const yOf = (track) => TOP + ROW * track;
svg.setAttribute("viewBox", `0 0 ${WIDTH} ${yOf(rows)}`);

function add(tag, attributes, text) {
  const element = document.createElementNS(svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return svg.appendChild(element);
}

const stroke = (x1, y1, x2, y2, colour, width, more) =>
  add("line", { x1, y1, x2, y2, stroke: colour, "stroke-width": width, ...more });
const label = (x, y, text, fill = "#5f6368", anchor = "middle") =>
  add("text", { x, y, fill, "font-size": 11, "text-anchor": anchor }, text);

function showLine(time_s) {
  const bottom = yOf(rows) - 20;
  stations.forEach(([name, at_m], place) => {
    stroke(xOf(at_m), 28, xOf(at_m), bottom, "#dadce0", 1);
    label(xOf(at_m), 11 + 13 * (place % 2), name);
  });
  for (const [name, from_m, to_m, row] of tracks) {
    stroke(xOf(from_m), yOf(row), xOf(to_m), yOf(row), "#9aa0a6", 2);
    const fits = Math.abs(xOf(to_m) - xOf(from_m)) > 6 * name.length;
    if (!is_graph) label(0, yOf(row) + 4, name, "#5f6368", "start");
    else if (fits) label(xOf((from_m + to_m) / 2), yOf(row) + 13, name);
  }
  for (const [from_m, row, to_m, other] of joints) {
    const bend = Math.abs(xOf(to_m) - xOf(from_m)) > 40 ? ROW : 0; // as where a ring closes
    const via = `${xOf((from_m + to_m) / 2)} ${yOf((row + other) / 2) - bend}`;
    const d = `M ${xOf(from_m)} ${yOf(row)} Q ${via} ${xOf(to_m)} ${yOf(other)}`;
    add("path", { d, fill: "none", stroke: "#9aa0a6", "stroke-dasharray": bend ? "4 4" : "none" });
  }
  const locked = (lies.findLast(([from_ms]) => from_ms <= 1000 * time_s) ?? [0, []])[1];
  points.forEach(([name, at_m, track, to_m, branch], number) => {
    const colour = ["#dadce0", "#202124"][locked[number]] ?? "#d9730d";
    stroke(xOf(at_m), yOf(track), xOf(to_m), yOf(branch), colour, 2);
    label(xOf(at_m) + 4, (yOf(track) + yOf(branch)) / 2, name, "#5f6368", "start");
  });
  for (const at_m of crossings_m) {
    const closed = closures.some(([m, from, to]) => m === at_m && from <= time_s && time_s < to);
    stroke(xOf(at_m), TOP - 14, xOf(at_m), bottom, closed ? "#b3261e" : "#1b7a3d", 4);
  }
}

// The time-distance diagram holds each train's front, and then its stop limit.
function showTrains(time_s) {
  const curves = data.figures.diagram.data;
  data.trains.forEach((train, number) => {
    const times = train.time_s;
    const at = times.findLastIndex((each) => each <= time_s);
    if (at < 0 || time_s > times.at(-1) + 0.5) return;
    const goesOn = train.sign[at + 1] === train.sign[at] && !(is_graph && train.jumps.includes(at));
    const next = goesOn ? at + 1 : at;
    const share = next > at ? (time_s - times[at]) / (times[next] - times[at]) : 0;
    const [front_m, limit_m] = [curves[2 * number].y, curves[2 * number + 1].y].map(
      (values) => values[at] + share * (values[next] - values[at]),
    );
    const y = yOf(train.track[at]);
    const front = xOf(front_m), rear = xOf(front_m - train.sign[at] * train.length_m);
    stroke(front, y, xOf(limit_m), y, train.colour, 8, { opacity: 0.25 });
    stroke(rear, y, front, y, train.colour, 10, { class: "train", "stroke-linecap": "round" });
    label(front, y - 10, train.id, train.colour);
  });
}

function showTrack() {
  const time_s = Number(slider.value);
  svg.replaceChildren();
  showLine(time_s);
  showTrains(time_s);
  const key = points.length ? " Points are black when reverse, and orange when not locked." : "";
  document.getElementById("moment").textContent = `At ${time_s.toFixed(1)} s.${key}`;
}

for (const table of document.querySelectorAll("table.timed")) {
  table.addEventListener("click", ({ target }) => {
    if (target.tagName !== "TD" || target.cellIndex !== 0) return;
    slider.value = target.textContent;
    showTrack();
    svg.scrollIntoView({ block: "center" });
  });
}

slider.value = document.querySelector("h1 + p + .rows .timed td")?.textContent ?? slider.max / 3;
choice.addEventListener("change", showTrain);
slider.addEventListener("input", showTrack);
showTrain();
showTrack();
