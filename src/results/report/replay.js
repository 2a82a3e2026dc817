"use strict";
// Plays the frames of src/engine/cpu/replay_frame.rs. Lengths are in 65,535ths of the site's longer side.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("replay-data").textContent);
const decoded = (text) => {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
};
const bytes = decoded(data.frames), words = new Uint16Array(bytes.buffer);
const canvas = byId("replay"), context = canvas.getContext("2d");
const end = (data.count - 1) * data.interval;
const view = { x: 0, y: 0, scale: 1 };
let time = 0, playing = false, lastTick = 0;

function outline(rings) {
  const path = new Path2D();
  for (const points of rings.map((ring) => new Uint16Array(decoded(ring).buffer))) {
    for (let at = 0; at < points.length; at += 2) path[at ? "lineTo" : "moveTo"](points[at], points[at + 1]);
    path.closePath();
  }
  return path;
}
const floors = data.floors.map((floor) => ({ walk: outline(floor.walk), flights: outline(floor.flights), exits: outline(floor.exits) }));

function drawPlan(floor) {
  context.lineWidth = 1 / view.scale;
  for (const [path, fill, line] of [[floors[floor].walk, "white", "#1e2228"], [floors[floor].flights, "#eef0f3", "#69707a"], [floors[floor].exits, "#009e60", "#009e60"]]) {
    Object.assign(context, { fillStyle: fill, strokeStyle: line });
    context.fill(path, "evenodd");
    context.stroke(path);
  }
  Object.assign(context, { strokeStyle: "#008cff", lineWidth: 2 / view.scale });
  for (const hazard of data.hazards.filter((it) => it.floor === floor && time >= it.start && time <= it.end + data.interval)) {
    const age = time - hazard.start, core = Math.min(hazard.core + hazard.growth * age, hazard.max_core);
    for (const radius of [Math.max(core, 3 / view.scale), core + hazard.radius]) {
      context.beginPath();
      context.arc(hazard.position[0] + hazard.velocity[0] * age, hazard.position[1] + hazard.velocity[1] * age, radius, 0, 2 * Math.PI);
      context.stroke();
    }
  }
}

const smoke = data.smoke && { ...data.smoke, frames: decoded(data.smoke.frames), layer: document.createElement("canvas") };

function drawSmoke(floor) {
  if (!smoke?.floors.includes(floor)) return;
  const { columns, rows, cell, frames, layer } = smoke, cells = columns * rows, frameBytes = cells * smoke.floors.length;
  const frame = Math.floor(time / smoke.interval), share = time / smoke.interval - frame;
  const start = (number) => Math.min(number, frames.length / frameBytes - 1) * frameBytes + smoke.floors.indexOf(floor) * cells;
  const [now, next] = [start(frame), start(frame + 1)], image = new ImageData(columns, rows);
  for (let index = 0; index < cells; index++) {
    image.data.set([48, 42, 36, 0.8 * (frames[now + index] * (1 - share) + frames[next + index] * share)], 4 * index);
  }
  Object.assign(layer, { width: columns, height: rows }).getContext("2d").putImageData(image, 0, 0);
  context.save();
  context.clip(floors[floor].walk, "evenodd");
  context.drawImage(layer, 0, 0, columns * cell, rows * cell);
  context.restore();
}

function drawPeople(floor) {
  const frame = Math.min(Math.floor(time / data.interval), data.count - 1), share = time / data.interval - frame;
  const now = frame * data.shown, next = Math.min(frame + 1, data.count - 1) * data.shown;
  const byte = data.colours[byId("colour").selectedIndex].byte, shades = data.palette.map(() => new Path2D());
  for (let person = 0; person < data.shown; person++) {
    if (bytes[8 * (now + person) + 4] !== floor) continue;
    const [x, y] = [0, 1].map((axis) => words[4 * (now + person) + axis] * (1 - share) + words[4 * (next + person) + axis] * share);
    const radius = Math.max(data.radii[person], 1.3 / view.scale), shade = shades[(bytes[8 * (now + person) + byte] * shades.length) >> 8];
    shade.moveTo(x + radius, y);
    shade.arc(x, y, radius, 0, 2 * Math.PI);
  }
  Object.assign(context, { strokeStyle: "#69707a", lineWidth: 0.6 / view.scale });
  shades.forEach((shade, index) => {
    context.fillStyle = data.palette[index];
    context.fill(shade);
    // The lightest colours need a rim on a white floor.
    if (index < shades.length / 4) context.stroke(shade);
  });
}

function draw() {
  const ratio = devicePixelRatio, floor = byId("floor").selectedIndex;
  Object.assign(canvas, { width: canvas.clientWidth * ratio, height: canvas.clientHeight * ratio });
  context.fillStyle = "#e2e0dc";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.setTransform(ratio * view.scale, 0, 0, -ratio * view.scale, canvas.width / 2 - ratio * view.scale * view.x, canvas.height / 2 + ratio * view.scale * view.y);
  drawPlan(floor);
  drawSmoke(floor);
  drawPeople(floor);
  byId("scrub").value = time;
  byId("clock").textContent = `${time.toFixed(1)} s`;
  byId("top").textContent = data.colours[byId("colour").selectedIndex].top;
}

function fit() {
  const [width, height] = data.size;
  Object.assign(view, { x: width / 2, y: height / 2, scale: 0.96 * Math.min(canvas.clientWidth / width, canvas.clientHeight / height) });
  draw();
}

// Keeps the point that is `right` and `down` of the centre where it is.
function zoom(factor, right = 0, down = 0) {
  const shift = (1 - 1 / factor) / view.scale;
  Object.assign(view, { x: view.x + right * shift, y: view.y - down * shift, scale: view.scale * factor });
  draw();
}

function tick(now) {
  if (!playing) return;
  time = Math.min(end, time + (Math.max(now - lastTick, 0) / 1000) * byId("pace").value);
  lastTick = now;
  draw();
  if (time >= end) toggle(); else requestAnimationFrame(tick);
}

function toggle() {
  playing = !playing;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (playing && time >= end) time = 0;
  lastTick = performance.now();
  requestAnimationFrame(tick);
}

data.colours.forEach((colour) => byId("colour").add(new Option(colour.name)));
data.floors.forEach((floor) => byId("floor").add(new Option(floor.name)));
byId("floor").selectedIndex = data.first_floor;
byId("floor").parentNode.hidden = floors.length < 2;
byId("pace").selectedIndex = end > 600 ? 2 : end > 60 ? 1 : 0;
byId("ramp").style.background = `linear-gradient(to right, ${data.palette.join()})`;
Object.assign(byId("scrub"), { max: end, oninput: (event) => { time = Number(event.target.value); draw(); } });
byId("play").onclick = toggle;
byId("floor").onchange = byId("colour").onchange = draw;
byId("zoom-in").onclick = () => zoom(1.5);
byId("zoom-out").onclick = () => zoom(1 / 1.5);
byId("fit").onclick = window.onresize = fit;
canvas.onwheel = (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2);
};
canvas.onpointermove = (event) => {
  if (!event.buttons) return;
  Object.assign(view, { x: view.x - event.movementX / view.scale, y: view.y + event.movementY / view.scale });
  draw();
};
fit();
