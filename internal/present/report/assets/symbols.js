// How each thing is drawn, for the map and its legend alike. Shape says what a terminal is, and colour what it does.

function polygon(g, x, y, radius, corners, turn) {
  for (let i = 0; i < corners; i++) {
    const angle = turn + 2 * Math.PI * i / corners;
    g.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  g.closePath();
}

const circle = (g, x, y, radius) => g.arc(x, y, radius, 0, 2 * Math.PI);

function traceShape(g, x, y, radius, grow, {terminal, source}) {
  if (terminal?.role === 'Router') polygon(g, x, y, radius * 1.35 + grow, 4, Math.PI / 4);
  else if (terminal?.role === 'Gateway') polygon(g, x, y, radius * 1.5 + grow, 3, 0);
  else if (source) polygon(g, x, y, radius * 1.45 + grow, 4, 0);
  else circle(g, x, y, radius + grow);
}

function drawTerminal(g, x, y, size, place) {
  const role = place.terminal?.role, busy = place.member || place.source || place.root;
  const r = size * (busy ? 1 : role === 'Router' || role === 'Gateway' ? 0.95 : place.relay ? 0.72 : 0.52);
  if (place.down) {
    stroke(g, colours.ink, 2, () => [1, -1].forEach(s => segment(g, x - size * 0.7, y - s * size * 0.7, x + size * 0.7, y + s * size * 0.7)));
    return;
  }
  const outline = grow => traceShape(g, x, y, r, grow, place);
  if (place.root) stroke(g, colours.purple, size * 0.36, () => outline(size * 0.55));
  stroke(g, '#fff', Math.min(size / 2, 2.5), () => outline(0));
  g.fillStyle = place.missing ? '#fff' : place.source ? colours.orange : place.member ? colours.green : place.relay ? colours.blue : colours.idle;
  g.fill();
  if (place.missing) stroke(g, colours.red, size * 0.42, () => outline(-size * 0.15));
}

function drawMast(g, x, y, size, out) {
  const colour = out ? colours.red : colours.ink;
  stroke(g, colour, 1.8, () => {
    segment(g, x - size * 0.55, y + size * 1.5, x, y);
    g.lineTo(x + size * 0.55, y + size * 1.5);
    segment(g, x - size * 0.35, y + size, x + size * 0.35, y + size);
  });
  for (const radius of [0.55, 1]) {
    for (const side of [0, Math.PI]) stroke(g, colour, 1.5, () => g.arc(x, y, size * radius, side - 0.7, side + 0.7));
  }
}

// A poorer link has less ink, whether it works one way or both.
const linkGrades = [
  {least: 90, words: 'link, 90% or more', colour: '#aebac6', width: 1.5},
  {least: 60, words: 'link, 60 to 89%', colour: '#aebac6', width: 1.3, dash: [8, 3]},
  {least: 30, words: 'link, 30 to 59%', colour: '#aebac6', width: 1.2, dash: [3, 4]},
  {least: 0, words: 'link, under 30%', colour: '#aebac6', width: 1.1, dash: [1.5, 5]},
];

// A channel's links keep the dashes of their grades.
const channelColours = ['#aebac6', '#e3b04b', '#6cc4a4', '#cf9bc8', '#7dbdea', '#e8998f', '#b5b35c', '#a58c76'];
const channelColour = channel => channelColours[channel % channelColours.length];

// gradeOf goes by the worse direction of a link that has two.
function gradeOf({there = 100, back = 100}) {
  const quality = back ? Math.min(there, back) : there;
  return linkGrades.find(grade => quality >= grade.least);
}

const blockingWall = {colour: colours.ink, width: 4.5};
const lossyWalls = [
  {least: 20, colour: '#7a4a21', width: 3.5, dash: [12, 2]},
  {least: 10, colour: '#a9713c', width: 2.6, dash: [8, 3]},
  {least: 0, colour: '#c99a66', width: 1.8, dash: [5, 3]},
];
const wallStyleOf = ({lossDB}) => lossDB == null ? blockingWall : lossyWalls.find(style => lossDB >= style.least);

const lines = {
  tree: {words: 'forwarding tree', colour: colours.blue, width: 2},
  parent: {words: 'parent', colour: colours.purple, width: 1.3, dash: [5, 3]},
  cell: {words: 'cell channel', colour: colours.orange, width: 1.6, dash: [2, 3]},
  wire: {words: 'wire', colour: '#ddd8cc', width: 5},
  wireDown: {words: 'wire down', colour: colours.red, width: 2.5, dash: [4, 5]},
};
const zones = {
  cell: {words: 'cell', colour: colours.wire, tint: '#f8fafc', dash: [7, 5]},
  mzone: {words: 'MZONE', colour: colours.orange, tint: '#e69f0024'},
  range: {words: 'radio range', colour: colours.sky, tint: '#56b4e91a', dash: [3, 3]},
};

function drawLines(g, {colour, width, dash = []}, pairs, weight = 1) {
  Object.assign(g, {strokeStyle: colour, lineWidth: width * weight});
  g.setLineDash(dash);
  for (const [a, b] of pairs) {
    g.beginPath();
    segment(g, a.px, a.py, b.px, b.py);
    g.stroke();
  }
  g.setLineDash([]);
}

// drawArrows puts a head on each line that has room for one, and counts them.
function drawArrows(g, {colour}, pairs, size) {
  const long = pairs.filter(([a, b]) => Math.hypot(b.px - a.px, b.py - a.py) >= 4 * size);
  g.fillStyle = colour;
  for (const [a, b] of long) {
    g.beginPath();
    polygon(g, a.px + 0.55 * (b.px - a.px), a.py + 0.55 * (b.py - a.py), size, 3, Math.atan2(b.px - a.px, a.py - b.py));
    g.fill();
  }
  return long.length;
}

function drawZone(g, x, y, radius, {colour, tint, dash}) {
  g.beginPath();
  circle(g, x, y, radius);
  g.fillStyle = tint;
  g.fill();
  // Dashing a circle far larger than the screen would take seconds.
  stroke(g, colour, 1.3, () => circle(g, x, y, radius), radius < 5000 ? dash : []);
}
