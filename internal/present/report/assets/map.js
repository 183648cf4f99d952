// The map. North is up, and a metre is as long across as up.

class FieldMap {
  zoom = 1;
  pan = {x: 0, y: 0};

  constructor(canvas, {select, redraw}) {
    this.canvas = canvas;
    let dragged = 0;
    canvas.onpointerdown = event => {
      dragged = 0;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = event => {
      const near = this.nearest(event);
      canvas.classList.toggle('pointing', !!near);
      canvas.title = near?.terminal.name ?? '';
      if (!event.buttons) return;
      dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
      this.pan = {x: this.pan.x + event.movementX, y: this.pan.y + event.movementY};
      redraw();
    };
    canvas.onclick = event => dragged < 5 && select(this.nearest(event)?.node);
    const zoomAbout = (event, factor) => {
      factor = clamp(this.zoom * factor, 0.2, 100) / this.zoom;
      const x = event.offsetX - canvas.clientWidth / 2, y = event.offsetY - canvas.clientHeight / 2;
      this.zoom *= factor;
      this.pan = {x: x + (this.pan.x - x) * factor, y: y + (this.pan.y - y) * factor};
      redraw();
    };
    canvas.ondblclick = event => zoomAbout(event, event.shiftKey ? 0.5 : 2);
    canvas.addEventListener('wheel', event => {
      if (!event.ctrlKey && !event.metaKey) return; // The wheel alone scrolls the page.
      event.preventDefault();
      zoomAbout(event, Math.exp(-clamp(event.deltaY, -30, 30) / 120));
    }, {passive: false});
  }

  fit() {
    Object.assign(this, {zoom: 1, pan: {x: 0, y: 0}});
  }

  nearest({offsetX, offsetY}) {
    let best, least = 16;
    for (const place of this.places?.values() ?? []) {
      const distance = Math.hypot(place.px - offsetX, place.py - offsetY);
      if (distance < least) [best, least] = [place, distance];
    }
    return best;
  }

  // draw takes the layers that are ticked, and the Node that is selected.
  draw(session, moment, layers, selected, g = surface(this.canvas)) {
    const {layout, bounds} = session.lab, {places, sample, point} = moment;
    const across = bounds.right - bounds.left, up = bounds.top - bounds.bottom;
    const scale = this.zoom * Math.min(Math.max(g.width - 90, 50) / across, Math.max(g.height - 56, 50) / up, Math.max(across, up) ? Infinity : 1);
    const project = place => Object.assign(place, {
      px: g.width / 2 + this.pan.x + (place.x - bounds.left - across / 2) * scale,
      py: g.height / 2 - 6 + this.pan.y - (place.y - bounds.bottom - up / 2) * scale,
    });
    this.places = places;
    places.forEach(project);
    const size = clamp(0.13 * this.zoom * Math.sqrt(g.width * g.height / places.size), 2.5, 9);
    const mast = layout.cell && project({...layout.cell}), chosen = places.get(selected);
    const find = node => node === baseStation ? mast : places.get(node);
    const resolve = pairs => pairs.map(([a, b]) => [find(a), find(b)]).filter(([a, b]) => a && b);
    const join = (style, pairs, weight) => drawLines(g, style, pairs, weight);

    if (mast) drawZone(g, mast.px, mast.py, mast.radius * scale, zones.cell);
    if (layers.links) this.drawLinks(g, moment.links, moment.links.length > 3 * places.size ? 0.6 : 1, size);
    join(lines.wall, (layout.walls ?? []).flatMap(wall => {
      const corners = Array.from({length: wall.length / 2}, (_, i) => project({x: wall[2 * i], y: wall[2 * i + 1]}));
      return corners.slice(1).map((corner, i) => [corners[i], corner]);
    }));
    if (point?.plan?.mzone && !sample.cellOut) drawZone(g, mast.px, mast.py, point.plan.mzone * scale, zones.mzone);
    if (chosen && !chosen.terminal.noRadio) drawZone(g, chosen.px, chosen.py, (chosen.terminal.range ?? layout.range) * scale, zones.range);
    const broken = new Set(sample.wiresDown?.map(([a, b]) => pairKey(a, b)));
    join(lines.wire, resolve((layout.wires ?? []).filter(([a, b]) => !broken.has(pairKey(a, b)))));
    join(lines.wireDown, resolve(sample.wiresDown ?? []));
    if (layers.tree) {
      const tree = resolve(moment.hops.filter(hop => hop[2] !== via.cell));
      join(lines.cell, resolve(moment.hops.filter(hop => hop[2] === via.cell)));
      join(lines.tree, tree, clamp(size / 7, 0.6, 1.2));
      this.drawArrows(g, lines.tree, tree, size);
    }
    if (layers.parents) join(lines.parent, resolve([...places.values()].map(place => [place.state.up, place.node])));
    if (mast) drawMast(g, mast.px, mast.py, 12, sample.cellOut);
    const rank = place => 4 * place.source + 2 * place.member + place.relay;
    const ordered = [...places.values()].sort((a, b) => rank(a) - rank(b));
    for (const place of ordered) drawTerminal(g, place.px, place.py, place.source ? Math.max(size, 6) : size, place);
    if (chosen) stroke(g, colours.ink, 2, () => circle(g, chosen.px, chosen.py, size * 1.5 + 4));
    this.drawNames(g, [chosen, ...layers.names ? ordered.reverse() : []].filter(Boolean), size);
    this.drawMargins(g, moment, scale);
  }

  drawLinks(g, links, weight, size) {
    const kindOf = ({there = 100, back = 100}) => !back ? 'oneWay' : Math.min(there, back) < 90 ? 'weakLink' : 'link';
    for (const kind of ['weakLink', 'link', 'oneWay']) drawLines(g, lines[kind], links.filter(pair => kindOf(pair) === kind), weight);
    this.drawArrows(g, lines.oneWay, links.filter(pair => kindOf(pair) === 'oneWay'), 0.7 * size);
  }

  drawArrows(g, style, hops, size) {
    g.fillStyle = style.colour;
    for (const [a, b] of hops) {
      if (Math.hypot(b.px - a.px, b.py - a.py) < 5 * size) continue;
      g.beginPath();
      polygon(g, a.px + 0.55 * (b.px - a.px), a.py + 0.55 * (b.py - a.py), size * 0.62, 3, Math.atan2(b.px - a.px, a.py - b.py));
      g.fill();
    }
  }

  // drawNames leaves out a name that would cover an earlier one.
  drawNames(g, places, size) {
    const taken = [];
    Object.assign(g, {font: font(12), textAlign: 'center', strokeStyle: '#fff', lineWidth: 3.5});
    for (const {px, py, terminal: {name}} of places) {
      const half = g.measureText(name).width / 2 + 2, y = py + size * 1.7 + 11;
      if (taken.some(box => Math.abs(box.px - px) < box.half + half && Math.abs(box.y - y) < 13)) continue;
      taken.push({px, y, half});
      g.strokeText(name, px, y);
      write(g, name, px, y, colours.ink, 'center');
    }
  }

  drawMargins(g, {time, point, sample}, scale) {
    const metres = roundStep(130 / scale), y = g.height - 8, plan = point?.plan;
    Object.assign(g, {font: font(12), fillStyle: '#fff'});
    g.fillRect(0, y - 11, g.width, 20);
    stroke(g, colours.soft, 1.5, () => {
      segment(g, 6, y - 5, 6, y);
      g.lineTo(6 + metres * scale, y);
      g.lineTo(6 + metres * scale, y - 5);
    });
    write(g, `${figure(metres)} m`, 12 + metres * scale, y - 2);
    const served = sample.cellOut ? ['cell out'] : [plan?.mode, plan?.mzone && `MZONE ${figure(plan.mzone)} m`, plan?.gateways && count(plan.gateways.length, 'gateway')];
    write(g, [...served, `t = ${seconds(time)}`].filter(Boolean).join(' · '), g.width - 6, y - 2, colours.ink, 'right');
  }

  // picture is the map with its legend, at three times the screen's size.
  picture(session, moment, layers, selected) {
    const {clientWidth: width, clientHeight: height} = this.canvas, legend = legendOf(session);
    const columns = Math.max(Math.floor(width / 125), 1), canvas = el('canvas'), map = el('canvas');
    const g = surface(canvas, width, height + 22 * Math.ceil(legend.length / columns) + 10, 3);
    g.fillStyle = '#fff';
    g.fillRect(0, 0, g.width, g.height);
    this.draw(session, moment, layers, selected, surface(map, width, height, 3));
    g.drawImage(map, 0, 0, width, height);
    legend.forEach(([words, draw], i) => {
      const x = 16 + 125 * (i % columns), y = height + 18 + 22 * Math.floor(i / columns);
      draw(g, x, y);
      write(g, words, x + 14, y, colours.ink);
    });
    return canvas.toDataURL();
  }
}
