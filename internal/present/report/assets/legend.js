// The legend. The map adds to it as it draws, so it has what is in view and nothing else.

const terminalParts = [
  ['source', place => place.source && !place.missing, {source: true}],
  ['member', place => place.member && !place.source && !place.missing, {member: true}],
  ['missing packets', place => place.missing, {member: true, missing: true}],
  ['relay', place => place.relay && !place.member && !place.source, {relay: true}],
  ['idle', place => !place.relay && !place.member && !place.source, {}],
];
const roleWords = {Router: 'router', Gateway: 'access router'};
const acrossKey = (x, y) => [[{px: x - 13, py: y}, {px: x + 13, py: y}]];

class Legend {
  // A key has its words, and draws its symbol about a point.
  keys = [];

  addLine(words, style, weight) {
    this.keys.push({words, draw: (g, x, y) => drawLines(g, style, acrossKey(x, y), weight)});
  }

  addArrow(words, style) {
    this.keys.push({words, draw: (g, x, y) => drawArrows(g, style, acrossKey(x, y), 4.5)});
  }

  addZone(style) {
    this.keys.push({words: style.words, draw: (g, x, y) => drawZone(g, x, y, 8, style)});
  }

  addMast(out) {
    this.keys.push({words: out ? 'base station, out' : 'base station', draw: (g, x, y) => drawMast(g, x, y - 2, 7, out)});
  }

  // addTerminals puts the terminals' keys first, each in the shape of one that it stands for.
  addTerminals(places, multicast) {
    const keys = [];
    const add = (words, look) => keys.push({words, draw: (g, x, y) => drawTerminal(g, x, y, 5, look)});
    const working = places.filter(place => !place.down);
    for (const [words, plays, look] of terminalParts) {
      const example = working.find(plays);
      if (example) add(multicast ? words : 'terminal', {...look, terminal: example.terminal});
    }
    const roots = working.filter(place => place.root);
    const rootWords = new Set(roots.map(place => place.state.role?.match(rootRole)?.[0] ?? 'gateway'));
    if (roots.length) add([...rootWords].join(', '), roots[0]);
    if (working.length < places.length) add('down', {down: true});
    for (const [role, words] of Object.entries(roleWords)) {
      const draw = (g, x, y) => stroke(g, colours.soft, 1, () => traceShape(g, x, y, 5, 0, {terminal: {role}}));
      if (working.some(place => place.terminal.role === role)) keys.push({words, draw});
    }
    this.keys.unshift(...keys);
  }

  show() {
    fill($('legend'), this.keys.map(({words, draw}) => {
      const canvas = el('canvas');
      draw(surface(canvas, 30, 20), 15, 10);
      return el('span', {key: words}, canvas, words);
    }));
  }

  // layOut gives each key an x and a y, in rows of a width.
  layOut(g, width) {
    let x = 8;
    let y = 14;
    return this.keys.map(key => {
      const length = g.measureText(key.words).width + 42;
      if (x > 8 && x + length > width) {
        x = 8;
        y += 22;
      }
      const placed = {...key, x, y};
      x += length;
      return placed;
    });
  }
}
