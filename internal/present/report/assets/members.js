// The table of members.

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
const memberTitles = {
  deliveryRatio: 'Delivery', bestDeliveryRatio: 'Best possible', delivered: 'Delivered', expected: 'Expected',
  meanDelayMs: 'Mean ms', p95DelayMs: 'p95 ms', duplicates: 'Duplicates', dataTransmissions: 'Data sent', energyJoules: 'Energy J',
};

// measuredIn is NaN where there was nothing to measure, for which the results hold 0.
function measuredIn(totals, metric) {
  if (metric.endsWith('Ratio') && !totals.expected) return NaN;
  if (/Ms$|Per[A-Z]/.test(metric) && !totals.delivered) return NaN;
  return totals[metric] ?? NaN;
}

const metricsIn = list => new Set(list.flatMap(item => Object.keys(item).filter(name => typeof item[name] === 'number')));

function memberColumns(lab, members) {
  const present = metricsIn(members);
  const usual = Object.keys(memberTitles).filter(name => present.has(name) && (lab.hasRadio || name !== 'dataTransmissions'));
  return $('all-columns').checked ? [...new Set([...usual, ...present])] : usual;
}

function inMemberOrder(members) {
  const {by, sign} = memberOrder;
  if (by === 'name') return [...members].sort((a, b) => sign * a.name.localeCompare(b.name, 'en', {numeric: true}));
  const rank = member => Number.isFinite(measuredIn(member, by)) ? sign * member[by] : Number.MAX_VALUE;
  return [...members].sort((a, b) => rank(a) - rank(b));
}

function showMembers(session, causes, actions) {
  const {lab} = session;
  const members = session.replayed?.members ?? [];
  $('membership').hidden = !session.multicast;
  fill($('members-seed'), ofSeed(session));
  if (!members.length) return fill($('members'), note(session.replayed ? 'The group has had no member.' : 'Nothing has been recorded.'));
  const columns = memberColumns(lab, members);
  const {by, sign} = memberOrder;
  const heading = (words, name) => link(words + (name !== by ? '' : sign > 0 ? ' ↑' : ' ↓'), () => {
    Object.assign(memberOrder, {by: name, sign: name === by ? -sign : 1});
    showMembers(session, causes, actions);
  });
  const rows = inMemberOrder(members).slice(0, mostMembers).map(member => {
    const node = lab.nodes.get(member.name);
    const values = columns.map(name => (name.endsWith('Ratio') ? percent : figure)(measuredIn(member, name)));
    const why = ranked(member.missed).map(([cause, n]) => `${causes[cause] ?? cause}\u00a0(${figure(n)})`).join(', ');
    const name = node ? terminalLink(lab, node, actions) : member.name;
    return row([name, ...values, el('td', {className: 'causes'}, member.expected ? why : 'was owed nothing'), strip(session, node)], member.name);
  });
  fill($('members'),
    table([heading('Member', 'name'), ...columns.map(name => heading(memberTitles[name] ?? name, name)), 'Why missed', 'Delivery over time'], rows),
    members.length > mostMembers && note(`These are the first ${mostMembers} of ${figure(members.length)}. Click a heading for another order.`));
}

// showRelays lists what the other terminals spent, the busiest first.
function showRelays({lab, replayed, multicast}, actions) {
  const relays = [...replayed?.relays ?? []].sort((a, b) => b.dataTransmissions - a.dataTransmissions);
  const columns = [...metricsIn(relays)];
  const rows = relays.slice(0, mostMembers).map(relay => {
    const node = lab.nodes.get(relay.name);
    return row([node ? terminalLink(lab, node, actions) : relay.name, ...columns.map(name => figure(relay[name]))], relay.name);
  });
  fill($('relays'), rows.length > 0 && fold(multicast ? 'Terminals that were never members' : 'What each terminal spent', [
    table(['Terminal', ...columns], rows),
    relays.length > mostMembers && note(`These are the busiest ${mostMembers} of ${figure(relays.length)}.`),
  ]));
}
