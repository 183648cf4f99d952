// How each thing is drawn, for the map and its legend alike. Shape says what a terminal is, and colour what it does.

function polygon(g, x, y, radius, corners, turn) {
  for (let i = 0; i < corners; i++) {
    const angle = turn + 2 * Math.PI * i / corners;
    g.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  g.closePath();
}

const circle = (g, x, y, radius) => g.arc(x, y, radius, 0, 2 * Math.PI);

function drawTerminal(g, x, y, size, place) {
  const role = place.terminal?.role, busy = place.member || place.source || place.root;
  const r = size * (busy ? 1 : role === 'Router' || role === 'Gateway' ? 0.95 : place.relay ? 0.72 : 0.52);
  if (place.down) {
    stroke(g, colours.ink, 2, () => [1, -1].forEach(s => segment(g, x - size * 0.7, y - s * size * 0.7, x + size * 0.7, y + s * size * 0.7)));
    return;
  }
  const outline = grow => {
    if (role === 'Router') polygon(g, x, y, r * 1.35 + grow, 4, Math.PI / 4);
    else if (role === 'Gateway') polygon(g, x, y, r * 1.5 + grow, 3, 0);
    else if (place.source) polygon(g, x, y, r * 1.45 + grow, 4, 0);
    else circle(g, x, y, r + grow);
  };
  if (place.root) stroke(g, colours.purple, size * 0.36, () => outline(size * 0.55));
  stroke(g, '#fff', 2.5, () => outline(0));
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

const lines = {
  link: {colour: colours.link, width: 1},
  weakLink: {colour: colours.link, width: 1, dash: [2, 4]},
  oneWay: {colour: colours.idle, width: 1},
  wall: {colour: colours.ink, width: 2.5},
  tree: {colour: colours.blue, width: 2},
  parent: {colour: colours.purple, width: 1.3, dash: [5, 3]},
  cell: {colour: colours.orange, width: 1.6, dash: [2, 3]},
  wire: {colour: '#c2cad3', width: 6},
  wireDown: {colour: colours.red, width: 2.5, dash: [4, 5]},
};
const zones = {
  cell: {colour: colours.wire, tint: '#f8fafc', dash: [7, 5]},
  mzone: {colour: colours.orange, tint: '#e69f0024'},
  range: {colour: colours.sky, tint: '#56b4e91a', dash: [3, 3]},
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

function drawZone(g, x, y, radius, {colour, tint, dash}) {
  g.beginPath();
  circle(g, x, y, radius);
  g.fillStyle = tint;
  g.fill();
  stroke(g, colour, 1.3, () => circle(g, x, y, radius), dash);
}

// legendOf lists, as [words, draw], only what this session's map can show.
function legendOf(session) {
  const {layout, samples} = session.lab, terminals = layout.terminals ?? [];
  const terminal = place => (g, x, y) => drawTerminal(g, x, y, 5.5, place);
  const line = style => (g, x, y) => drawLines(g, style, [[{px: x - 9, py: y}, {px: x + 9, py: y}]]);
  const zone = style => (g, x, y) => drawZone(g, x, y, 8, style);
  const roles = new Set([...session.changes.values()].flatMap(changes => changes.map(state => state.role)));
  const root = [...new Set([...roles].map(role => role?.match(rootRole)?.[0]))].filter(Boolean).join(', ');
  const usesCell = session.points.some(point => point.plan);
  return [
    [[...session.sources].some(node => node !== baseStation), 'source', terminal({source: true})],
    [session.run, 'member', terminal({member: true})],
    [session.results?.delivered < session.results?.expected, 'missing packets', terminal({member: true, missing: true})],
    [root, root, terminal({member: true, root: true})],
    [session.run, 'relay', terminal({relay: true})],
    [true, 'idle', terminal({})],
    [samples.some(sample => sample.down), 'down', terminal({down: true})],
    [terminals.some(t => t.role === 'Router'), 'router', terminal({terminal: {role: 'Router'}})],
    [terminals.some(t => t.role === 'Gateway'), 'access router', terminal({terminal: {role: 'Gateway'}})],
    [session.run, 'forwarding tree', line(lines.tree)],
    [true, 'radio link', line(lines.link)],
    [layout.listsLinks, 'link under 90%', line(lines.weakLink)],
    [layout.listsLinks, 'one-way link', line(lines.oneWay)],
    [layout.walls, 'wall', line(lines.wall)],
    [layout.wires, 'wire', line(lines.wire)],
    [samples.some(sample => sample.wiresDown), 'wire down', line(lines.wireDown)],
    [usesCell, 'cell channel', line(lines.cell)],
    [usesCell, 'MZONE', zone(zones.mzone)],
    [layout.cell, 'cell', zone(zones.cell)],
  ].filter(([shown]) => shown).map(entry => entry.slice(1));
}

function showLegend(session) {
  fill($('legend'), legendOf(session).map(([words, draw]) => {
    const canvas = el('canvas');
    draw(surface(canvas, 22, 20), 11, 11);
    return el('span', {}, canvas, words);
  }));
}
