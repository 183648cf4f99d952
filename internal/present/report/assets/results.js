// What was measured over the whole run: the main figures, the causes of loss, and every metric.

// headlinesOf gives the main figures, each as [metric, title, value, remark].
function headlinesOf({lab, status, results, metrics, points, multicast}) {
  const value = name => metrics.get(name)?.why ? NaN : metrics.get(name)?.value;
  const shown = (name, unit = '') => Number.isFinite(value(name)) ? figure(value(name)) + unit : '–';
  const share = name => percent(results.expected ? value(name) : NaN);
  const named = (prefix, remark) => [...metrics.keys()].filter(name => name.startsWith(prefix)).map(name => [name, name.slice(prefix.length), shown(name), remark]);
  const ofPrograms = named('checks.', 'from a check').slice(0, 8);
  if (value('crashes') > 0) ofPrograms.unshift(['crashes', 'Crashes', shown('crashes'), 'by your programs']);
  const perDelivery = value('energyPerDelivered') > 0 && `${shown('energyPerDelivered', ' J')} a delivery`;
  const energy = value('energyJoules') > 0 && ['energyJoules', 'Energy', shown('energyJoules', ' J'), perDelivery];
  const firstEmpty = value('firstDepletionSeconds') >= 0 && `the first at ${shown('firstDepletionSeconds', ' s')}`;
  const batteries = value('depletedTerminals') > 0 && ['depletedTerminals', 'Empty batteries', shown('depletedTerminals'), firstEmpty];
  const ofMeans = status?.seeds && isFinished(status) ? ' on average' : '';
  if (!multicast) return [...ofPrograms, energy, batteries].filter(Boolean);
  const main = [
    ['deliveryRatio', 'Delivery ratio', share('deliveryRatio'), `${figure(results.delivered)} of ${figure(results.expected)}${ofMeans}`],
    results.bestDeliveryRatio !== undefined && ['bestDeliveryRatio', 'Best possible', share('bestDeliveryRatio'), 'by connectivity'],
    ['meanDelayMs', 'Mean delay', shown('meanDelayMs', ' ms'), results.delivered > 0 && `95% in ${shown('p95DelayMs', ' ms')}`],
    lab.hasRadio && ['dataPerDelivered', 'Data overhead', shown('dataPerDelivered'), 'sent per delivery'],
    lab.hasRadio && ['controlPerDelivered', 'Control overhead', shown('controlPerDelivered'), 'sent per delivery'],
    points.some(point => point.plan) && ['cellularCost', 'Cellular cost', shown('cellularCost'), '1 is the whole cell'],
    lab.layout.wires && ['wiredTransmissions', 'On wires', shown('wiredTransmissions'), 'transmissions'],
    value('handoffs') > 0 && ['handoffs', 'Hand-offs', shown('handoffs'), `${shown('handoffLatencyMs', ' ms')}, ${shown('handoffLoss')} lost`],
    energy,
    batteries,
    ...ofPrograms,
  ].filter(Boolean);
  const counters = named('counters.', 'by the protocol').filter(([name]) => value(name) > 0);
  return [...main, ...counters.slice(0, Math.max(8 - main.length, 0))];
}

// missesOf gives each metric that missed a bound or regressed, with what was wanted of it.
function missesOf({checks: expectations = [], comparisons = []}) {
  const all = [
    ...expectations.map(judged => ({...judged, wanted: `expected ${judged.bounds}`})),
    ...comparisons.map(judged => ({...judged, wanted: `${judged.bounds} in the baseline`})),
  ];
  return oncePerMetric(all.filter(judged => !judged.met));
}

// showFigures leads with what failed, even if that is not a main figure.
function showFigures(session) {
  if (!session.results) return fill($('figures'));
  const misses = missesOf(session.status ?? {});
  const red = new Set(misses.map(judged => judged.metric)).add('crashes');
  const tile = (metric, title, value, remark) => el('div', {key: metric, className: red.has(metric) ? 'missed' : ''},
    el('small', {}, title), el('strong', {}, value), el('small', {}, remark));
  const headlines = headlinesOf(session);
  const others = misses.filter(judged => !headlines.some(([metric]) => metric === judged.metric)).slice(0, 4);
  fill($('figures'), others.map(({metric, value, wanted}) => tile(metric, metric, value, wanted)), headlines.map(([metric, title, value, remark]) => {
    const {ci95} = session.metrics.get(metric) ?? {};
    const interval = ci95 !== undefined && el('span', {}, ` ±\u00a0${metric.endsWith('Ratio') ? `${figure(100 * ci95)}%` : figure(ci95)}`);
    return tile(metric, title, [value, interval], remark);
  }));
}

const ranked = counts => Object.entries(counts ?? {}).filter(([, n]) => n > 0).sort((a, b) => b[1] - a[1]);

function showLoss(session, causes) {
  const {replayed, multicast} = session;
  fill($('loss'), multicast && [el('h2', {}, 'Why deliveries were missed', ofSeed(session)), replayed ? lossOf(replayed, causes) : note('Nothing has been recorded.')]);
}

function lossOf({expected, delivered, bestDeliveryRatio, missed: byCause, drops}, causes) {
  const missed = expected - delivered;
  const rows = ranked(byCause).map(([cause, n]) => {
    const bar = el('div', {className: 'bar', style: `width: ${100 * Math.min(n / missed, 1)}%`});
    return row([causes[cause] ?? cause, figure(n), percent(n / missed), bar], cause);
  });
  const lost = ranked(drops).map(([reason, n]) => row([reason, figure(n)], reason));
  const best = bestDeliveryRatio === undefined ? 'This run was not explained.' : `The connectivity allowed ${percent(bestDeliveryRatio)} to be delivered.`;
  const none = expected ? 'None was missed.' : 'No delivery was expected.';
  return [
    el('p', {}, missed ? `${figure(missed)} of ${figure(expected)} were missed. ${best}` : none),
    rows.length > 0 && table(['Cause', 'Missed', 'Share', ''], rows),
    lost.length > 0 && fold('Lost frames, whether or not they cost a delivery', table(['Reason', 'Frames'], lost)),
  ];
}

// showChannels gives each radio channel's part, if there are several.
function showChannels({lab, results}, causes) {
  const all = (lab.layout.channels ?? []).map(channel => ({...channel, used: results?.channels?.[channel.name] ?? {}}));
  const titles = {dataTransmissions: 'Data sent', controlTransmissions: 'Control sent', airtimeSeconds: 'Airtime s', energyJoules: 'Energy J'};
  const columns = [...metricsIn(all.map(channel => channel.used))];
  const counted = (counts, words = {}) => el('td', {className: 'causes'}, ranked(counts).map(([key, n]) => `${words[key] ?? key}\u00a0(${figure(n)})`).join(', '));
  const rows = all.map(({name, standard, range, used}, channel) => {
    const radios = [...lab.terminals.values()].filter(terminal => terminal.radios?.includes(channel)).length;
    const figures = columns.map(column => figure(used[column]));
    return row([name, `${standard}, ${figure(range)} m`, figure(radios), ...figures, counted(used.drops), counted(used.missed, causes)], name);
  });
  fill($('channels'), rows.length > 0 && [
    el('h2', {}, 'Channels'),
    table(['Channel', 'Radio', 'Terminals', ...columns.map(column => titles[column] ?? column), 'Lost frames', 'Missed deliveries'], rows),
  ]);
}

// showResults knows no metric by name, so a new one needs no change here.
function showResults({metrics}) {
  const list = (some, describe) => el('ul', {}, some.map(metric => el('li', {key: metric.name}, el('span', {}, metric.name), describe(metric))));
  const measured = [...metrics.values()].filter(metric => metric.value !== undefined);
  const unmeasured = [...metrics.values()].filter(metric => metric.value === undefined);
  fill($('results'), metrics.size > 0 && [
    el('h2', {}, 'All results'),
    list(measured, metric => [el('span', {}, inFull(metric.value), metric.ci95 !== undefined && ` ± ${figure(metric.ci95)}`), metric.why && el('small', {}, `for the rest, but ${metric.why}`)]),
    unmeasured.length > 0 && fold('Metrics with no value', list(unmeasured, metric => el('small', {}, metric.why))),
  ]);
}
