// What was judged: the head of the page, the checks and crashes, and the expectations. Failures always come first.

const marked = (met, ...words) => el('span', {className: met ? 'met' : 'missed'}, met ? '✓ ' : '✗ ', words);
const failuresFirst = (list, passed) => [...list.filter(item => !passed(item)), ...list.filter(passed)];
const oncePerMetric = list => list.filter((judged, i) => list.findIndex(other => other.metric === judged.metric) === i);

function showHeader(session, feed) {
  const {lab, name, status, run, multicast} = session;
  const {standard, range, seed, channels} = lab.layout;
  const protocol = status?.protocol ?? run?.protocol;
  document.title = `${name ?? lab.name} · hoplab`;
  fill($('title'), name ?? lab.name, protocol && el('small', {}, ` · ${protocol}`));
  fill($('subtitle'), [
    name && lab.name, count(lab.terminals.size, 'terminal'), lab.hasRadio && (channels ? count(channels.length, 'channel') : `${standard}, ${figure(range)} m`), multicast && run?.group,
    status?.measureFrom && `measured from ${seconds(status.measureFrom)}`,
    session.results?.steering && 'steered',
    standard && `seed ${seed}`, lab.onCluster ? `on a cluster, in ${lab.namespace}` : lab.local ? 'in real time, on one machine' : 'in virtual time',
  ].filter(Boolean).join(' · '));
  // Only a live page can say that a session is running.
  const stale = status && !isFinished(status) && feed !== 'live';
  const phase = stale ? 'No verdict' : status?.phase ?? '';
  fill($('phase'), phase).className = stale ? '' : phase;
  fill($('message'), !stale && (status?.messages.join('; ') ?? (name ? 'The session has been deleted.' : 'The topology has no session.')));
  fill($('notice'), [noticeOf(lab, feed), seedsNotice(session), status?.partial && 'The session was cut short, so its figures cover only a part of it.'].filter(Boolean).join(' '));
}

function noticeOf(lab, feed) {
  const keep = 'Save report keeps what this page has.';
  if (feed === 'silent') return `hoplab is not answering. This is the last that it sent. ${keep}`;
  if (feed === 'ended') return `${lab.local ? 'The run has ended.' : 'hoplab view has stopped.'} ${keep}`;
  if (feed === 'saved' && !lab.sessions.every(isFinished)) return `This is a snapshot, saved ${seconds(lab.end)} into a run that had not finished. Its figures are not final.`;
  return '';
}

const outcomeWords = {Passed: 'passed', Failed: 'failed', TimedOut: 'timed out', NotRun: 'was not run to its end'};
const checkKey = check => `check ${check.name} ${check.terminal}`;

// Only one output starts open, or it would push the other failures out of sight. It stays so when others fail later.
const openedChecks = new Map();

function openedCheck({lab, name}, failed) {
  const session = `${lab.namespace} ${lab.name} ${name}`;
  const keys = failed.filter(check => check.output?.trim()).map(checkKey);
  if (!keys.includes(openedChecks.get(session))) openedChecks.set(session, keys[0]);
  return openedChecks.get(session);
}

function showChecks(session, actions) {
  const {lab, status} = session;
  const {checkOutcomes: checks = [], awaited = [], crashes = []} = status ?? {};
  const where = name => lab.nodes.has(name) ? terminalLink(lab, lab.nodes.get(name), actions) : name;
  const passed = check => check.outcome === 'Passed';
  const failed = checks.filter(check => !passed(check));
  const opened = openedCheck(session, failed);
  const checkItem = check => {
    const open = checkKey(check) === opened;
    const lastLine = !open && !passed(check) && check.output?.trim().split('\n').at(-1).slice(-120);
    const found = Object.entries(check.metrics ?? {}).map(([name, value]) => `${name} ${inFull(value)}`);
    const how = [check.seed !== undefined && `with seed ${check.seed}`, check.exitCode !== undefined && `exit code ${check.exitCode}`, check.message, ...found, lastLine, !check.output?.trim() && 'no output'].filter(Boolean).join('; ');
    const title = [marked(passed(check), check.name), ' on ', where(check.terminal), ` ${outcomeWords[check.outcome] ?? check.outcome} `, el('small', {}, how)];
    const body = check.output?.trim() ? el('details', {open}, el('summary', {}, title), el('pre', {}, check.output.trimEnd())) : title;
    return el('li', {key: checkKey(check)}, body);
  };
  const crashItem = crash => {
    const {container, terminal, exitCode, restarts, times} = crash;
    const seed = firstSeedOf(crash, status);
    const how = [seed !== undefined && `first with seed ${seed}`, `exit code ${exitCode}`, restarts > 0 && count(restarts, 'restart')].filter(Boolean).join('; ');
    const title = [marked(false, container), ' on ', where(terminal), ' crashed ', times > 1 && `${times} times `, el('small', {}, how)];
    return el('li', {key: `crash ${container} ${terminal}`}, title);
  };
  const awaitedItem = name => el('li', {key: `awaited ${name}`, className: 'note'}, name, isFinished(status) ? ' has no outcome' : ' has no outcome yet');
  const items = [...failed.map(checkItem), ...crashes.map(crashItem), ...awaited.map(awaitedItem), ...checks.filter(passed).map(checkItem)];
  const tally = [
    failed.length > 0 && `${failed.length} did not pass`,
    checks.length > failed.length && `${checks.length - failed.length} passed${status.seeds ? ' (shown with the last seed)' : ''}`,
    crashes.length > 0 && `${count(crashes.length, 'container')} crashed`,
  ].filter(Boolean).join(', ');
  $('checks').classList.toggle('failing', failed.length + crashes.length > 0);
  fill($('checks'), items.length > 0 && [el('h2', {}, checks.length + awaited.length ? 'Checks ' : 'Crashes ', el('small', {}, tally)), el('ul', {}, items)]);
}

function whyNoExpectations(status, results) {
  if (status && !isFinished(status)) return 'They are judged when the session ends.';
  return status && results ? 'The session has none.' : 'Nothing has been judged.';
}

function showExpectations({status, results}) {
  const {checks: expectations = [], comparisons = []} = status ?? {};
  const met = judged => judged.met;
  const rowsOf = list => failuresFirst(list, met).map(judged => row([marked(judged.met, judged.metric), judged.value, judged.bounds], judged.metric));
  const failed = status?.phase === 'Failed';
  const otherCause = failed && [...expectations, ...comparisons].every(met);
  const expected = expectations.length ? table(['Metric', 'Value', 'Expected'], rowsOf(expectations)) : note(whyNoExpectations(status, results));
  const compared = comparisons.length > 0 && table(['Metric', 'Value', 'Baseline'], rowsOf(comparisons));
  $('expectations').classList.toggle('failing', failed);
  $('expectations').classList.toggle('compared', comparisons.length > 0);
  fill($('expectations'),
    el('h2', {}, 'Expectations'),
    otherCause && el('p', {}, marked(false, `The session failed: ${status.messages.join('; ')}`)),
    comparisons.every(met) ? [expected, compared] : [compared, expected]);
}
