// What the page is showing: which session, and which terminal.

class App {
  labs = [];
  actions = {
    seek: time => this.player.seek(time),
    select: node => this.select(node),
    reveal: node => this.reveal(node),
    redraw: () => this.redraw(),
  };
  player = new Player(this.actions.redraw);
  helm = new Helm(this);
  map = new FieldMap($('map'), this.actions, this.helm);
  plots = [...chartKinds.map(kind => new Chart(kind, this.actions.seek)), new Timeline($('timeline'), this.actions.seek)];

  constructor() {
    connectControls(this);
    const resized = new ResizeObserver(() => this.session && this.paint());
    resized.observe($('charts'));
    resized.observe($('map'));
  }

  // take adds a document from the feed. The feed is 'saved', 'live', 'ended' or 'silent'.
  take({labs, causes}, feed) {
    Object.assign(this, {causes, feed});
    this.labs = labs.map((lab, i) => (this.labs[i] ?? new Lab()).take(lab));
    this.choices = this.labs.flatMap(lab => {
      const names = [...new Set([...lab.sessions, ...lab.runs].map(s => s.name))];
      return (names.length ? names : [undefined]).map(name => ({lab, name, phase: lab.sessions.find(s => s.name === name)?.phase}));
    });
    const same = this.choices.find(c => c.lab === this.lab && c.name === this.session.name);
    this.choose(same ?? this.choices.find(c => c.phase === 'Running') ?? this.choices.find(c => c.phase === 'Failed') ?? this.choices[0]);
  }

  // whole is a document of all that has been taken.
  whole() {
    return {labs: this.labs.map(lab => lab.whole()), causes: this.causes};
  }

  choose({lab, name}) {
    const {player} = this;
    const session = new Session(lab, name);
    const live = this.feed === 'live';
    if (lab !== this.lab || name !== this.session.name && !session.within(lab.at(player.time).sample)) {
      player.time = session.points[session.points.length >> 1]?.at ?? lab.start; // The middle of a run has more to show than either end.
    }
    if (lab !== this.lab || !this.hadTerminals) this.setUpFor(lab);
    Object.assign(this, {lab, session, hadTerminals: lab.terminals.size > 0});
    this.events = [...session.events, ...faultEvents(lab)].sort((a, b) => a.at - b.at);
    // A live map goes on after its session, since the terminals do.
    player.setSpan(session.start, live ? lab.end : session.end);
    player.setLive(live);
    this.show();
  }

  setUpFor(lab) {
    this.selected = undefined;
    this.map.camera.fit('main');
    $('show-names').checked = lab.terminals.size <= (lab.extent.still ? mostNamed : 25);
    $('speed').value = lab.onCluster || lab.local || lab.end - lab.start <= 60e3 ? 1 : lab.end - lab.start <= 300e3 ? 5 : 20;
  }

  show() {
    const {lab, session} = this;
    Object.assign(document.querySelector('main'), {hidden: false, className: session.multicast ? '' : 'plain'});
    this.showChoices();
    this.showControls();
    showHeader(session, this.feed);
    showChecks(session, this.actions);
    showExpectations(session);
    showFigures(session);
    showLoss(session, this.causes);
    showMembers(session, this.causes, this.actions);
    showChannels(session, this.causes);
    showRelays(session, this.actions);
    showSeeds(session);
    showResults(session);
    fill($('trouble'), lab.trouble);
    for (const plot of this.plots) plot.show(session);
    this.paint();
  }

  showChoices() {
    const marks = {Passed: '✓ ', Failed: '✗ '};
    const titleOf = lab => this.labs.some(other => other.namespace !== lab.namespace) ? `${lab.namespace} / ${lab.name}` : lab.name;
    fill($('sessions'), this.choices.length > 1 && this.choices.map(choice => {
      const words = [this.labs.length > 1 && titleOf(choice.lab), choice.name].filter(Boolean).join(' / ');
      const chosen = choice.lab === this.lab && choice.name === this.session.name;
      return el('button', {key: words, onclick: () => this.choose(choice), ariaPressed: chosen}, marks[choice.phase], words);
    }));
  }

  // showControls hides those that would do nothing.
  showControls() {
    const {lab, session} = this;
    const traced = [...new Set(session.points.flatMap(point => point.paths?.map(path => path.source) ?? []))];
    fill($('source'), el('option', {value: 0}, 'any source'), traced.map(node => el('option', {key: node, value: node}, `from ${lab.nameOf(node)}`)));
    $('source').hidden = traced.length < 2;
    $('fit-all').hidden = lab.extent.main === lab.extent.whole;
    $('show-links').parentNode.hidden = !lab.hasRadio;
    $('show-tree').parentNode.hidden = !session.multicast;
    $('show-parents').parentNode.hidden = !session.multicast;
  }

  select(node) {
    if (!node && $('inspector').contains(document.activeElement)) $('find').focus({preventScroll: true});
    this.selected = node;
    this.draw();
    const underMap = $('inspector').offsetTop > 0;
    if (underMap) $('field').scrollIntoView({block: 'nearest'});
  }

  reveal(node) {
    this.map.reveal(node, this.moment());
    this.select(node);
    $('field').scrollIntoView({block: 'nearest'});
  }

  paint() {
    for (const plot of this.plots) plot.paint(this.session);
    showDistribution(this.session);
    this.draw();
    if (this.player.moving) this.redraw();
  }

  redraw() {
    if (this.requested) return;
    const since = performance.now();
    this.requested = requestAnimationFrame(() => {
      this.requested = 0;
      this.player.advance(performance.now() - since);
      if (this.player.moving) this.redraw();
      // While the map moves, text changes only as fast as it can be read.
      this.draw(!this.player.moving || performance.now() > this.writtenAt + 300);
    });
  }

  moment() {
    return this.helm.adjust(this.session.at(this.player.time, +$('source').value));
  }

  draw(withText = true) {
    const {session, selected, player} = this;
    const moment = this.moment();
    const layers = Object.fromEntries(['links', 'tree', 'parents', 'names'].map(name => [name, $(`show-${name}`).checked]));
    this.map.draw({session, moment, layers, selected});
    for (const plot of this.plots) plot.drawCursor(player.time);
    player.show();
    if (!withText) return;
    this.writtenAt = performance.now();
    this.map.scene.legend.show();
    this.helm.show(moment);
    showInspector(session, moment, selected, this.actions);
    fill($('ended'), session.endedBy(player.time) && `The session ended at ${seconds(session.end)}`);
    const events = eventItems(this.lab, this.events, player.time, 30, this.actions);
    fill($('events'), events.length ? events : el('li', {className: 'note'}, 'None.'));
  }
}
