// One drawing of the map: a moment, as a camera sees it.

// footHeight is kept clear under the map, for the scale bar, the time and remarks.
const footHeight = 34;

// sideBySide moves a pair's second and later links aside, so that each channel's shows.
function sideBySide(links) {
  const earlier = new Map();
  return links.map(link => {
    const [a, b] = link;
    const key = pairKey(a.node, b.node);
    const lane = earlier.get(key) ?? 0;
    earlier.set(key, lane + 1);
    const step = 3 * lane * Math.sign(b.node - a.node) / (Math.hypot(b.px - a.px, b.py - a.py) || 1);
    const aside = ({px, py}) => ({px: px + step * (b.py - a.py), py: py - step * (b.px - a.px)});
    return Object.assign([], link, link.map(aside));
  });
}

class Scene {
  legend = new Legend();
  labels = [];

  // layers are those that are ticked, and selected is a Node.
  constructor(g, camera, spread, {session, moment, layers, selected}) {
    const {lab} = session;
    const places = [...moment.places.values()];
    camera.frame(lab.extent, g.width, g.height - footHeight);
    for (const place of places) camera.project(place);
    Object.assign(this, {g, camera, session, lab, moment, layers, chosen: moment.places.get(selected)}, spread.apply(lab, places, camera));
    this.mast = lab.layout.cell && camera.project({...lab.layout.cell});
    const rank = place => 8 * (place === this.chosen) + 4 * place.source + 2 * place.member + place.relay;
    this.visible = places.filter(place => camera.shows(place, -this.size)).sort((a, b) => rank(b) - rank(a));
  }

  draw() {
    this.drawZones();
    this.drawWires();
    if (this.layers.links) this.drawLinks();
    this.drawWalls();
    this.drawTrees();
    this.drawTerminals();
    this.drawNames();
    this.drawFoot();
    return this;
  }

  // ends turns pairs of Nodes into pairs of places.
  ends(pairs) {
    const find = node => node === baseStation ? this.mast : this.moment.places.get(node);
    return pairs.map(([a, b]) => [find(a), find(b)]).filter(([a, b]) => a && b);
  }

  inView(pairs) {
    return pairs.map(pair => this.camera.clip(pair)).filter(Boolean);
  }

  // join draws lines with their key, and gives the parts that are in view.
  join(style, pairs, weight = 1, words = style.words) {
    const shown = this.inView(pairs);
    drawLines(this.g, style, shown, weight);
    if (shown.length) this.legend.addLine(words, style, weight);
    return shown;
  }

  drawZones() {
    const {mast, chosen, camera, moment: {point, sample}} = this;
    const zone = (centre, metres, style) => {
      const radius = metres * camera.view.scale;
      if (!(radius > this.size && camera.showsCircle(centre, radius))) return;
      drawZone(this.g, centre.px, centre.py, radius, style);
      this.legend.addZone(style);
    };
    if (mast) zone(mast, mast.radius, zones.cell);
    if (mast && !sample.cellOut) zone(mast, point?.plan?.mzone, zones.mzone);
    if (!chosen || chosen.terminal.noRadio) return;
    const {layout} = this.lab;
    const radios = chosen.terminal.radios?.map(channel => layout.channels[channel]) ?? [layout];
    for (const range of new Set(radios.map(radio => chosen.terminal.range ?? radio.range))) zone(chosen, range, zones.range);
  }

  drawWires() {
    const {wires = []} = this.lab.layout;
    const {wiresDown = []} = this.moment.sample;
    const broken = new Set(wiresDown.map(([a, b]) => pairKey(a, b)));
    const weight = wires.length > 150 ? 0.25 : clamp(this.size / 9, 0.3, 1);
    this.join(lines.wire, this.ends(wires.filter(([a, b]) => !broken.has(pairKey(a, b)))), weight);
    this.join(lines.wireDown, this.ends(wiresDown));
  }

  drawLinks() {
    const {links, places} = this.moment;
    const weight = links.length > Math.min(3 * places.size, 150) ? 0.45 : 1;
    const {channels} = this.lab.layout;
    const isGraded = this.lab.layout.listsLinks || this.moment.sample.listsLinks;
    const drawn = channels ? sideBySide(links) : links;
    let arrows = 0;
    for (const [channel, {name}] of (channels ?? [{}]).entries()) {
      const own = channels ? drawn.filter(pair => pair.channel === channel) : drawn;
      for (const grade of linkGrades) {
        const graded = own.filter(pair => gradeOf(pair) === grade);
        const style = {...grade, colour: channelColour(channel)};
        const words = isGraded ? grade.words : 'radio link';
        this.join(style, graded, weight, name ? `${name}: ${words}` : words);
        const oneWay = this.inView(graded.filter(pair => pair.back === 0));
        arrows += drawArrows(this.g, style, oneWay, clamp(this.size / 2, 2.5, 3.5) * grade.width);
      }
    }
    if (arrows) this.legend.addArrow('one way only', linkGrades[0]);
  }

  drawWalls() {
    for (const style of [blockingWall, ...lossyWalls]) {
      const walls = this.lab.walls.filter(wall => wallStyleOf(wall) === style);
      const pieces = walls.flatMap(({corners}) => {
        for (const corner of corners) this.camera.project(corner);
        return corners.slice(1).map((corner, i) => [corners[i], corner]);
      });
      if (walls.length) this.join(style, pieces, 1, wallWords(walls));
    }
  }

  drawTrees() {
    const {hops, places} = this.moment;
    if (this.layers.tree) {
      this.join(lines.cell, this.ends(hops.filter(hop => hop[2] === via.cell)));
      const tree = this.join(lines.tree, this.ends(hops.filter(hop => hop[2] !== via.cell)), clamp(this.size / 7, 0.5, 1.2));
      drawArrows(this.g, lines.tree, tree.filter(([a, b]) => apart(a, b) >= 5 * this.size), Math.max(0.62 * this.size, 3));
    }
    if (this.layers.parents) this.join(lines.parent, this.ends([...places.values()].map(place => [place.state.up, place.node])));
  }

  drawTerminals() {
    const {g, mast, chosen, size} = this;
    if (mast && this.camera.shows(mast)) {
      drawMast(g, mast.px, mast.py, 12, this.moment.sample.cellOut);
      this.legend.addMast(this.moment.sample.cellOut);
    }
    for (const place of [...this.visible].reverse()) drawTerminal(g, place.px, place.py, place.source ? Math.max(size, 5) : size, place);
    if (chosen) stroke(g, colours.ink, 2, () => circle(g, chosen.px, chosen.py, size * 1.5 + 4));
    this.legend.addTerminals(this.visible, this.session.multicast);
  }

  drawNames() {
    const {g, visible, chosen} = this;
    Object.assign(g, {font: font(this.size < 7 ? 11 : 12), textAlign: 'center', strokeStyle: '#fff', lineWidth: 3});
    const named = visible.filter(place => this.layers.names || place === chosen);
    this.labels = placeNames(g, named, visible, chosen, this.size, this.camera);
    for (const {place, px, py} of this.labels) {
      g.strokeText(place.terminal.name, px, py);
      write(g, place.terminal.name, px, py, colours.ink, 'center');
    }
  }

  drawFoot() {
    const {g, camera, moment: {time, point, sample}} = this;
    const metres = roundStep(Math.min(130, g.width / 5) / camera.view.scale);
    const right = 6 + metres * camera.view.scale;
    const y = camera.height + 15;
    Object.assign(g, {font: font(12), fillStyle: '#fff'});
    g.fillRect(0, camera.height, g.width, footHeight);
    stroke(g, colours.soft, 1.5, () => {
      segment(g, 6, y - 5, 6, y);
      g.lineTo(right, y);
      g.lineTo(right, y - 5);
    });
    write(g, distance(metres), right + 6, y - 3);
    const plan = point?.plan;
    const served = sample.cellOut ? ['cell out'] : [plan?.mode, plan?.mzone && `MZONE ${distance(plan.mzone)}`, plan?.gateways && count(plan.gateways.length, 'gateway')];
    g.font = font(g.width < 500 ? 10 : 12);
    write(g, [...served, `t = ${seconds(time)}`].filter(Boolean).join(' · '), g.width - 6, y - 3, colours.ink, 'right');
    Object.assign(g, {font: font(10), fillStyle: colours.soft, textAlign: 'left'});
    g.fillText(this.remarks().join(' · '), 5, y + 12, g.width - 10);
  }

  // remarks say where the picture is not the whole truth.
  remarks() {
    const unseen = this.moment.places.size - this.visible.length;
    const unnamed = this.layers.names ? this.visible.length - this.labels.length : 0;
    return [
      unseen > 0 && `${count(unseen, 'terminal')} out of view`,
      unnamed > 0 && `no room for ${count(unnamed, 'name')}`,
      this.moved && 'crowded terminals are drawn apart',
    ].filter(Boolean);
  }
}

function wallWords(walls) {
  const losses = walls.map(wall => wall.lossDB).sort((a, b) => a - b);
  if (losses[0] === undefined) return 'wall';
  if (losses[0] === null) return 'wall that blocks';
  return `wall, ${[...new Set([losses[0], losses.at(-1)])].map(figure).join(' to ')} dB`;
}
