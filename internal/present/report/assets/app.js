// The page's state, its controls, and where its data comes from.

class App {
  labs = [];
  time = 0;
  playing = false;
  // following keeps a live view at the newest moment.
  following = false;
  actions = {
    seek: time => this.seek(time),
    select: node => {
      this.selected = node;
      if (node) $('field').scrollIntoView({block: 'nearest'});
      this.redraw();
    },
    redraw: () => this.redraw(),
  };
  map = new FieldMap($('map'), this.actions);
  plots = [...chartKinds.map(kind => new Chart(kind, this.actions.seek)), new Timeline($('timeline'), this.actions.seek)];

  constructor() {
    $('play').onclick = () => this.play(!this.playing && !this.following);
    $('slider').oninput = event => this.seek(+event.target.value);
    $('follow').onclick = () => {
      Object.assign(this, {following: true, playing: false});
      this.redraw();
    };
    $('layers').onchange = this.actions.redraw;
    $('find').oninput = event => this.actions.select(this.lab.nodes.get(event.target.value));
    $('fit').onclick = () => {
      this.map.fit();
      this.redraw();
    };
    $('picture').onclick = () => {
      const href = this.map.picture(this.session, this.moment(), this.layers(), this.selected);
      el('a', {href, download: `${this.name ?? this.lab.name}-${Math.round(this.time / 1000)}s.png`}).click();
    };
    onkeydown = event => this.session && event.target === document.body && this.press(event);
    // Replacing a button between its press and its release would lose the click.
    onpointerdown = event => this.pressing = event.target.matches('button, summary');
    onpointerup = onpointercancel = () => setTimeout(() => {
      this.pressing = false;
      if (this.session) this.redraw();
    });
    new ResizeObserver(() => this.session && this.paint()).observe($('charts'));
  }

  press(event) {
    const step = {ArrowLeft: -1, ArrowRight: 1}[event.key], {samples} = this.lab;
    if (event.key === ' ') $('play').click();
    else if (event.key === 'Escape') this.actions.select();
    else if (step) this.seek(samples[lastAtOrBefore(samples, this.time) + step]?.at ?? this.time);
    else return;
    event.preventDefault();
  }

  take({labs, causes}) {
    this.causes = causes;
    this.labs = labs.map((lab, i) => (this.labs[i] ?? new Lab()).take(lab));
    this.choices = this.labs.flatMap(lab => {
      const names = [...new Set([...lab.sessions, ...lab.runs].map(s => s.name))];
      return (names.length ? names : [undefined]).map(name => ({lab, name, phase: lab.sessions.find(s => s.name === name)?.phase}));
    });
    const same = this.choices.find(c => c.lab === this.lab && c.name === this.name);
    this.choose(same ?? this.choices.find(c => c.phase === 'Running') ?? this.choices.find(c => c.phase === 'Failed') ?? this.choices[0]);
  }

  choose({lab, name}) {
    const session = new Session(lab, name), newLab = lab !== this.lab;
    if (newLab || name !== this.name) { // The middle of a run has more to show than either end.
      if (newLab || !session.within(lab.at(this.time).sample)) this.time = session.points[session.points.length >> 1]?.at ?? lab.start;
    }
    if (newLab) {
      this.selected = undefined;
      this.map.fit();
      $('show-names').checked = lab.terminals.size <= 25;
      $('speed').value = lab.onCluster || lab.local || lab.end - lab.start <= 60e3 ? 1 : lab.end - lab.start <= 300e3 ? 5 : 20;
    }
    Object.assign(this, {lab, name, session, events: [...session.events, ...faultEvents(lab)].sort((a, b) => a.at - b.at)});
    this.time = clamp(this.time, lab.start, lab.end);
    this.show();
  }

  show() {
    const {lab, session} = this, marks = {Passed: '✓ ', Failed: '✗ '};
    document.querySelector('main').hidden = false;
    fill($('sessions'), this.choices.length > 1 && this.choices.map(choice => el('button',
      {onclick: () => this.choose(choice), ariaPressed: choice.lab === lab && choice.name === this.name},
      marks[choice.phase], [this.labs.length > 1 && this.titleOf(choice.lab), choice.name].filter(Boolean).join(' / '))));
    fill($('trouble'), lab.trouble || undefined);
    showHeader(session, this.name);
    showFigures(session);
    showLegend(session);
    showLoss(session, this.causes);
    showChecks(session);
    showMembers(session, this.causes, this.actions);
    const traced = [...new Set(session.points.flatMap(point => point.paths?.map(path => path.source) ?? []))];
    this.offer($('source'), [[0, 'any source'], ...traced.map(node => [node, `from ${lab.nameOf(node)}`])]).hidden = traced.length < 2;
    this.offer($('names'), [...lab.nodes.keys()].slice(0, 5000).map(name => [name, '']));
    Object.assign($('slider'), {min: lab.start, max: lab.end});
    for (const plot of this.plots) plot.show(session);
    this.paint();
  }

  titleOf(lab) {
    return this.labs.some(other => other.namespace !== lab.namespace) ? `${lab.namespace} / ${lab.name}` : lab.name;
  }

  // offer leaves a list alone unless it has changed, since it may be open.
  offer(list, options) {
    const offered = JSON.stringify(options), before = list.value;
    if (list.offered !== offered) fill(list, options.map(([value, text]) => el('option', {value, selected: `${value}` === before}, text)));
    return Object.assign(list, {offered});
  }

  paint() {
    for (const plot of this.plots) plot.paint(this.session);
    this.draw();
    this.redraw();
  }

  seek(time) {
    Object.assign(this, {time: clamp(time, this.lab.start, this.lab.end), following: false});
    this.redraw();
  }

  play(playing) {
    Object.assign(this, {playing, following: false});
    if (playing && this.time >= this.lab.end) this.time = this.lab.start;
    this.redraw();
  }

  redraw() {
    if (this.requested) return;
    const since = performance.now();
    this.requested = requestAnimationFrame(() => {
      this.requested = 0;
      const passed = performance.now() - since, behind = this.lab.end - this.time;
      // A live view runs about a second behind, so that it moves smoothly between updates.
      if (this.following) this.time += behind > 3000 ? behind - 1000 : Math.min(passed * Math.max(behind / 1000, 0.5), behind);
      else if (this.playing) this.time += Math.min(passed * $('speed').value, behind);
      if (this.time >= this.lab.end && this.playing) Object.assign(this, {playing: false, following: !!this.live});
      if (this.playing || this.following && this.time < this.lab.end) this.redraw();
      this.draw();
    });
  }

  layers() {
    return Object.fromEntries(['links', 'tree', 'parents', 'names'].map(name => [name, $(`show-${name}`).checked]));
  }

  moment() {
    return this.session.at(this.time, +$('source').value);
  }

  draw() {
    const moment = this.moment();
    this.map.draw(this.session, moment, this.layers(), this.selected);
    for (const plot of this.plots) plot.drawCursor(this.time);
    $('slider').value = this.time;
    $('clock').textContent = seconds(this.time);
    $('play').textContent = this.playing || this.following ? 'Pause' : 'Play';
    $('follow').ariaPressed = this.following;
    // While the map moves, text changes only as fast as it can be read.
    if (this.pressing || this.requested && performance.now() < this.listedAt + 300) return;
    this.listedAt = performance.now();
    if (this.selected !== this.inspected) $('inspector').className = moment.places.get(this.selected)?.px > $('map').clientWidth / 2 ? 'left' : '';
    this.inspected = this.selected;
    showInspector(this.session, moment, this.selected, this.actions);
    fill($('events'), eventItems(this.lab, this.events, this.time, 30, this.actions));
  }

  async load(packed) {
    const text = atob(packed), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    this.take(await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json());
  }

  async poll() {
    const data = await fetch(`data?${new URLSearchParams(this.lab?.cursor)}`).then(response => response.json()).catch(() => undefined);
    setTimeout(() => this.poll(), document.hidden ? 5000 : 500);
    if (!data) fill($('trouble'), 'hoplab view is not answering. This is the last that it sent.');
    else if (!this.pressing) this.take(data);
  }

  start() {
    const packed = $('data').textContent;
    this.live = this.following = !packed;
    $('follow').hidden = $('save').hidden = !this.live;
    return this.live ? this.poll() : this.load(packed);
  }
}

const app = new App();
app.start().catch(error => {
  fill($('trouble'), `The report cannot be shown: ${error.message}`);
  throw error;
});
