// Keeping a crowded map legible: the size of the symbols, room between them, and places for their names.

const mostSpread = 1000;
// mostNamed is how many terminals that stand still have their names shown unasked.
const mostNamed = 60;

// Spread moves symbols that would overlap just far enough apart. It does so only where nothing moves, since they would
// jostle, and where there is no wall to be moved across.
class Spread {
  // apply shifts the pixels of the places, and gives the size of a symbol and whether any has visibly moved.
  apply(lab, places, camera) {
    const {width, height, view: {scale}, usualScale} = camera;
    const size = clamp(0.13 * scale / usualScale * Math.sqrt(width * height / places.length), 2.5, 9);
    if (!lab.extent.still || lab.walls.length || places.length > mostSpread) return {size, moved: false};
    const scene = [scale, width, height, camera.fitted, places.map(place => [place.x, place.y])].join();
    if (scene !== this.scene) Object.assign(this, {scene}, spreadOut(places, size, penOf(lab.extent[camera.fitted], camera)));
    places.forEach((place, i) => {
      place.px += this.shifts[i].across;
      place.py += this.shifts[i].down;
    });
    return {size: this.size, moved: this.shifts.some((shift, i) => Math.hypot(shift.across, shift.down) > 2 && camera.shows(places[i]))};
  }
}

const apart = (a, b) => Math.sqrt((a.px - b.px) ** 2 + (a.py - b.py) ** 2);
const roomAround = (place, places) => places.reduce((least, other) => other === place ? least : Math.min(least, apart(place, other)), Infinity);

// penOf is the pixels that symbols are not pushed out of, so that Fit leaves them in view.
function penOf(box, camera) {
  const {width, height, view: {scale}} = camera;
  const {px, py} = camera.project({x: box.x, y: box.y});
  const across = Math.max(box.across * scale / 2 + 8, width / 2 - 18);
  const down = Math.max(box.up * scale / 2 + 8, height / 2 - 18);
  return point => ({px: clamp(point.px, px - across, px + across), py: clamp(point.py, py - down, py + down)});
}

function spreadOut(places, largest, pen) {
  const usualRoom = median(places.map(place => roomAround(place, places)));
  const size = Math.min(largest, Math.max(0.25 * usualRoom, 0.6 * largest, 2.5));
  const gap = Math.max(3.2 * size, places.length <= mostNamed ? 24 : 11); // 24 pixels leave room for a short name.
  // Terminals that share a place need a direction in which to part, and the golden angle gives each another.
  const points = places.map(({px, py}, i) => ({px: px + 0.01 * Math.cos(2.4 * i), py: py + 0.01 * Math.sin(2.4 * i)}));
  const penned = points.filter(point => apart(point, pen(point)) === 0);
  for (let round = 0; round < 60; round++) {
    if (!pushApart(points, gap)) break;
    for (const point of penned) Object.assign(point, pen(point));
  }
  return {size, shifts: points.map((point, i) => ({across: point.px - places[i].px, down: point.py - places[i].py}))};
}

// pushApart says whether any two points were too close.
function pushApart(points, gap) {
  const fromLeft = [...points].sort((a, b) => a.px - b.px);
  let pushed = false;
  fromLeft.forEach((a, i) => {
    for (let j = i + 1; j < fromLeft.length && fromLeft[j].px - a.px < gap; j++) {
      const b = fromLeft[j];
      const between = apart(a, b);
      if (between > gap - 0.5 || between === 0) continue;
      const share = (gap - between) / between / 2;
      const across = share * (b.px - a.px);
      const down = share * (b.py - a.py);
      a.px -= across;
      a.py -= down;
      b.px += across;
      b.py += down;
      pushed = true;
    }
  });
  return pushed;
}

const nameHalfHeight = 6;
const nameSides = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];

// placeNames gives labels, each a box about its px and py. A label is within the map, covers no symbol or other label,
// and stands nearer its own terminal than any other. A name with no such place is left out, but for the chosen terminal's.
function placeNames(g, named, places, chosen, size, camera) {
  const within = ({px, py, half}) => camera.shows({px: px - half, py: py - nameHalfHeight}) && camera.shows({px: px + half, py: py + nameHalfHeight});
  const options = named.map(place => {
    const clearance = place === chosen ? 1.5 * size + 7 : (place.root ? 1.8 : 1.1) * size + 2;
    const labels = labelsAround(place, g.measureText(place.terminal.name).width / 2, clearance, places);
    return labels.filter(label => within(label) && (label.lead > 0 || place === chosen));
  });
  // Those with the least choice go first.
  const urgency = labels => labels[0]?.place === chosen ? 0 : Math.min(labels.length, 3);
  const overlap = (a, b) => Math.abs(a.px - b.px) < a.half + b.half + 3 && Math.abs(a.py - b.py) < 2 * nameHalfHeight + 1;
  const placed = [];
  for (const labels of options.sort((a, b) => urgency(a) - urgency(b))) {
    const free = labels.find(label => !placed.some(other => overlap(label, other)));
    if (free) placed.push(free);
  }
  return placed;
}

// labelsAround gives the plainest first. A label's lead is how much nearer it is to its own terminal than to the next.
function labelsAround(place, half, clearance, places) {
  const plainLead = 6;
  const fromEdge = (label, {px, py}) => Math.hypot(Math.max(Math.abs(px - label.px) - half, 0), Math.max(Math.abs(py - label.py) - nameHalfHeight, 0));
  const others = places.filter(other => other !== place && apart(place, other) < 2 * (half + clearance + nameHalfHeight) + plainLead);
  return nameSides.map(([across, down]) => {
    const out = across && down ? 0.8 * clearance : clearance;
    const label = {place, half, px: place.px + across * (out + half), py: place.py + down * (out + nameHalfHeight)};
    const leads = others.map(other => Math.min(fromEdge(label, other) - fromEdge(label, place), apart(label, other) - apart(label, place)));
    return {...label, lead: Math.min(plainLead, ...leads)};
  }).sort((a, b) => b.lead - a.lead);
}
