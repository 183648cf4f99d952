// Charts over time. They and the timeline share one axis, and a click or a drag on any moves the clock.

const gutter = {left: 64, right: 10};

// Plot keeps a picture that changes only with the data, and draws the moving cursor over it.
class Plot {
  picture = el('canvas');

  constructor(canvas, seek) {
    this.canvas = canvas;
    const follow = event => seek(this.start + (event.offsetX - gutter.left) / this.pixelsPerMs);
    canvas.addEventListener('pointerdown', event => {
      canvas.setPointerCapture(event.pointerId);
      follow(event);
    });
    canvas.addEventListener('pointermove', event => {
      if (canvas.hasPointerCapture(event.pointerId)) follow(event);
    });
  }

  begin({start, end}) {
    const g = surface(this.picture, this.canvas.clientWidth, this.canvas.clientHeight);
    this.start = start;
    this.pixelsPerMs = Math.max(g.width - gutter.left - gutter.right, 1) / Math.max(end - start, 1);
    return g;
  }

  x(time) {
    return gutter.left + (time - this.start) * this.pixelsPerMs;
  }

  drawAxis(g, {start, end}) {
    const step = roundStep(Math.max(140 / this.pixelsPerMs, 100));
    for (let time = Math.ceil(start / step) * step; time <= end; time += step) {
      stroke(g, colours.rule, 1, () => segment(g, this.x(time), g.height - 17, this.x(time), g.height - 13));
      write(g, `${time / 1000} s`, Math.min(this.x(time), g.width - 16), g.height - 6, colours.soft, 'center');
    }
  }

  drawCursor(time) {
    const g = surface(this.canvas);
    if (this.picture.width && this.picture.height) g.drawImage(this.picture, 0, 0, g.width, g.height);
    if (time >= this.start) stroke(g, colours.ink, 1, () => segment(g, this.x(time), 2, this.x(time), g.height - 15));
  }
}

const rate = name => w => 1000 * w.change(name) / (w.until - w.at);

// A series gives its value over a window, or NaN if it has none there.
const chartKinds = [
  {
    title: 'Delivery', unit: '%', top: 100, settled: true,
    series: [{name: 'delivered', colour: colours.green, of: w => w.change('expected') ? 100 * clamp(1 - w.change('lacking') / w.change('expected'), 0, 1) : NaN}],
  },
  {
    title: 'Delay', unit: ' ms',
    series: [{name: 'mean', colour: colours.purple, of: w => w.change('delivered') ? Math.max(w.change('delayMs'), 0) / w.change('delivered') : NaN}],
  },
  {
    title: 'Transmissions', unit: '/s',
    series: [
      {name: 'data', colour: colours.blue, of: rate('data'), onlyIf: session => session.lab.hasRadio},
      {name: 'control', colour: colours.orange, of: rate('control'), onlyIf: session => session.lab.hasRadio},
      {name: 'wired', colour: colours.soft, of: rate('wired'), onlyIf: session => session.lab.layout.wires},
    ],
  },
];

class Chart extends Plot {
  constructor(kind, seek) {
    super(el('canvas', {ariaLabel: `${kind.title} over time`}), seek);
    Object.assign(this, {kind, heading: el('h2', {}, kind.title)});
    $('charts').append(el('div', {className: 'chart'}, this.heading, el('div', {}, this.canvas)));
  }

  show(session) {
    this.windows = this.kind.settled ? session.settledWindows : session.windows;
    this.series = this.kind.series.filter(s => !s.onlyIf || s.onlyIf(session)).map(s => ({...s, values: this.windows.map(s.of)}));
  }

  paint(session) {
    const g = this.begin(session);
    const most = this.kind.top ?? (Math.max(0, ...this.series.flatMap(s => s.values.filter(Number.isFinite))) || 1);
    const step = roundStep(most / 1.6), top = Math.ceil(most / step) * step;
    const y = value => g.height - 17 - (g.height - 27) * value / top;
    for (let i = 0; i <= Math.round(top / step); i++) {
      stroke(g, colours.rule, 1, () => segment(g, gutter.left, y(i * step), g.width - gutter.right, y(i * step)));
      write(g, figure(i * step) + this.kind.unit, gutter.left - 7, y(i * step), colours.soft, 'right');
    }
    this.drawAxis(g, session);
    for (const {values, colour} of this.series) {
      const stretches = [[]];
      this.windows.forEach(({at, until}, i) => {
        if (Number.isFinite(values[i])) stretches.at(-1).push({from: this.x(at), to: this.x(until), y: y(values[i])});
        else stretches.push([]);
      });
      for (const stretch of stretches.filter(s => s.length)) {
        const first = stretch[0], last = stretch.at(-1);
        stroke(g, colour, 1.7, () => {
          g.moveTo(first.from, first.y);
          for (const w of stretch) g.lineTo((w.from + w.to) / 2, w.y);
          g.lineTo(last.to, last.y);
        });
        g.lineTo(last.to, y(0));
        g.lineTo(first.from, y(0));
        g.fillStyle = colour + '16';
        g.fill();
      }
    }
  }

  drawCursor(time) {
    super.drawCursor(time);
    const i = lastAtOrBefore(this.windows, time);
    fill(this.heading, this.kind.title, this.series.map(({name, colour, values}) => {
      const known = time <= this.windows[i]?.until && Number.isFinite(values[i]);
      return el('small', {}, el('i', {className: 'key', style: `background: ${colour}`}), `${name} `, known ? figure(values[i]) + this.kind.unit : '–');
    }));
  }
}
