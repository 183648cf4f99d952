// The parts of the page that are about the whole run, and so do not move with the clock.

function showHeader({lab, status, run}, name) {
  const {standard, range, seed} = lab.layout, protocol = status?.protocol ?? run?.protocol;
  document.title = `${name ?? lab.name} · hoplab`;
  fill($('title'), name ?? lab.name, protocol && el('small', {}, ` · ${protocol}`));
  fill($('subtitle'), [
    name && lab.name, count(lab.terminals.size, 'terminal'), standard && `${standard}, ${figure(range)} m`, run?.group,
    standard && `seed ${seed}`, lab.onCluster ? `on a cluster, in ${lab.namespace}` : lab.local ? 'in real time, on one machine' : 'in virtual time',
  ].filter(Boolean).join(' · '));
  fill($('phase'), status?.phase).className = status?.phase ?? '';
  fill($('message'), status?.messages.join('; ') ?? (name ? 'The session has been deleted.' : 'The topology has no session.'));
}

function showFigures({results: r, lab, points}) {
  if (!r) return fill($('figures'));
  const perDelivery = value => r.delivered ? figure(value) : '–';
  const figures = [
    ['Delivery ratio', percent(r.expected ? r.deliveryRatio : NaN), `${figure(r.delivered)} of ${figure(r.expected)}`],
    r.bestDeliveryRatio !== undefined && ['Best possible', percent(r.expected ? r.bestDeliveryRatio : NaN), 'as connectivity allowed'],
    ['Mean delay', `${perDelivery(r.meanDelayMs)} ms`, `95% within ${perDelivery(r.p95DelayMs)} ms`],
    ['Data overhead', perDelivery(r.dataPerDelivered), 'sent per delivery'],
    ['Control overhead', perDelivery(r.controlPerDelivered), 'sent per delivery'],
    points.some(point => point.plan) && ['Cellular cost', figure(r.cellularCost), '1 covers the whole cell'],
    lab.layout.wires && ['On wires', figure(r.wiredTransmissions), 'transmissions'],
    r.handoffs > 0 && ['Hand-offs', figure(r.handoffs), `${figure(r.handoffLatencyMs)} ms, ${figure(r.handoffLoss)} lost`],
    ...Object.entries(r.counters ?? {}).slice(0, 4).map(([name, value]) => [name, figure(value), 'counted by the protocol']),
  ];
  fill($('figures'), figures.filter(Boolean).map(([name, value, remark]) => el('div', {}, el('small', {}, name), el('strong', {}, value), el('small', {}, remark))));
}

const ranked = counts => Object.entries(counts ?? {}).filter(([, n]) => n > 0).sort((a, b) => b[1] - a[1]);

// fold is a <details> that stays open when the live view redraws it.
const unfolded = new Set();
function fold(title, content) {
  const ontoggle = event => event.target.open ? unfolded.add(title) : unfolded.delete(title);
  return el('details', {open: unfolded.has(title), ontoggle}, el('summary', {}, title), content);
}

function showLoss({results: r}, causes) {
  if (!r) return fill($('loss'), note('Nothing has been measured.'));
  const missed = r.expected - r.delivered, drops = ranked(r.drops);
  const rows = ranked(r.missed).map(([cause, n]) => {
    const bar = el('div', {className: 'bar'});
    bar.style.width = `${100 * Math.min(n / missed, 1)}%`;
    return [causes[cause] ?? cause, figure(n), percent(n / missed), bar];
  });
  const best = r.bestDeliveryRatio === undefined ? 'This run was not explained.' : `The connectivity allowed ${percent(r.bestDeliveryRatio)} to be delivered.`;
  fill($('loss'),
    el('p', {}, missed ? `${figure(missed)} of ${figure(r.expected)} were missed. ${best}` : 'None was missed.'),
    rows.length > 0 && table(['Cause', 'Missed', 'Share', ''], rows),
    drops.length > 0 && fold('Lost frames, most of which cost no delivery', table(['Reason', 'Frames'], drops.map(([reason, n]) => [reason, figure(n)]))));
}

function showChecks({status, results}) {
  const rows = (status?.checks ?? []).map(c => [el('span', {className: c.met ? 'met' : 'missed'}, c.met ? '✓ ' : '✗ ', c.metric), c.value, c.bounds]);
  fill($('checks'), rows.length ? table(['Metric', 'Value', 'Expected'], rows) : note(status?.results ? 'The session has none.' : 'Nothing has been judged.'));
  const counters = Object.entries(results?.counters ?? {}).map(([name, value]) => [`counters.${name}`, value]);
  const all = [...counters, ...Object.entries(results ?? {}).filter(([, value]) => typeof value === 'number')];
  fill($('all'), all.length > 0 && fold('All results', table(['Metric', 'Value'], all.map(([metric, value]) => [metric, value.toLocaleString('en', {maximumFractionDigits: 6})]))));
}

// strip is a member's delivery over time: green for all, through yellow, to red for none.
function strip(session, node) {
  const canvas = el('canvas', {width: Math.max(session.settledWindows.length, 1), height: 1});
  const g = canvas.getContext('2d'), image = g.createImageData(canvas.width, 1);
  session.settledWindows.forEach(({from, to}, i) => {
    const before = session.tallyOf(node, from), after = session.tallyOf(node, to), expected = after.expected - before.expected;
    const lost = clamp((after.lacking - before.lacking) / expected, 0, 1);
    image.data.set(!expected ? [238, 241, 244, 255] : lost ? [240 - 31 * lost, 200 - 136 * lost, 90 - 43 * lost, 255] : [140, 205, 180, 255], 4 * i);
  });
  g.putImageData(image, 0, 0);
  return canvas;
}

const memberOrder = {by: 'deliveryRatio', sign: 1};
const mostMembers = 500;

function showMembers(session, causes, actions) {
  const {lab} = session, members = [...session.results?.members ?? []];
  if (!members.length) return fill($('members'), note('The group has had no member.'));
  const measured = (m, name) => (name === 'deliveryRatio' ? m.expected : !name.endsWith('Ms') || m.delivered) ? m[name] : NaN;
  const columns = [
    ['Delivery', 'deliveryRatio', percent], ['Best possible', 'bestDeliveryRatio', percent], ['Delivered', 'delivered'], ['Expected', 'expected'],
    ['Mean ms', 'meanDelayMs'], ['p95 ms', 'p95DelayMs'], ['Duplicates', 'duplicates'], ['Data sent', 'dataTransmissions'],
  ].filter(([, name]) => members[0][name] !== undefined);
  const {by, sign} = memberOrder, key = m => Number.isFinite(measured(m, by)) ? sign * m[by] : Number.MAX_VALUE;
  members.sort((a, b) => by === 'name' ? sign * a.name.localeCompare(b.name, 'en', {numeric: true}) : key(a) - key(b));
  const heading = (words, name) => link(words + (name !== by ? '' : sign > 0 ? ' ↑' : ' ↓'), () => {
    Object.assign(memberOrder, {by: name, sign: name === by ? -sign : 1});
    showMembers(session, causes, actions);
  });
  const rows = members.slice(0, mostMembers).map(m => {
    const node = lab.nodes.get(m.name), leading = ranked(m.missed)[0]?.[0];
    return [
      node ? terminalLink(lab, node, actions) : m.name, ...columns.map(([, name, format = figure]) => format(measured(m, name))),
      causes[leading] ?? '', strip(session, node),
    ];
  });
  fill($('members'),
    table([heading('Member', 'name'), ...columns.map(([words, name]) => heading(words, name)), 'Leading cause', 'Delivery over time'], rows),
    members.length > mostMembers && note(`These are the first ${mostMembers} of ${figure(members.length)}. Click a heading for another order.`));
}
