// A session that ran with several seeds: its verdict is on the means, and its recording is of one seed.

// ofSeed follows the heading of a part that has the recorded seed's figures.
const ofSeed = ({lab, status, run}) => !!(status?.seeds && run) && el('small', {}, ` with seed ${lab.layout.seed}`);

function seedsNotice({lab, status, run}) {
  const {seed} = lab.layout;
  if (lab.oneOfSeeds) return `This is one of ${lab.oneOfSeeds} seeds, so its verdict is not that of the whole run, which the command prints.`;
  if (!status?.seeds) return '';
  const ended = count(status.seeds.length, 'seed');
  if (!isFinished(status)) return `After ${ended}, the figures are those of seed ${seed} alone.`;
  const means = `The verdict and the figures with ± are means over ${ended}, with 95% confidence intervals.`;
  return run ? `${means} The map and the charts replay seed ${seed}${+seed === status.worstSeed ? ', the worst' : ''}.` : means;
}

// seedColumns gives the judged metrics that the table has no column for, those that failed first.
function seedColumns({status, multicast}) {
  const {checks: expectations = [], comparisons = []} = status;
  const usual = multicast ? ['deliveryRatio', 'meanDelayMs'] : [];
  const all = failuresFirst([...expectations, ...comparisons.filter(judged => !judged.met)], judged => judged.met);
  return oncePerMetric(all).filter(judged => judged.bySeed && !usual.includes(judged.metric)).slice(0, 4);
}

function showSeeds(session) {
  const {status, multicast} = session;
  if (!status?.seeds) return fill($('seeds'));
  const columns = seedColumns(session);
  const figuresOf = (results = {}) => [percent(measuredIn(results, 'deliveryRatio')), figure(measuredIn(results, 'meanDelayMs'))];
  const rows = status.seeds.map(({seed, reason, message, results}, i) => {
    const name = seed === status.worstSeed ? `${seed}, the worst` : `${seed}`;
    return row([name, ...multicast ? figuresOf(results) : [], ...columns.map(judged => judged.bySeed[i]), marked(reason === 'ExpectationsMet', message)], seed);
  });
  const regressed = status.comparisons?.some(judged => !judged.met);
  fill($('seeds'),
    el('h2', {}, 'Seeds'),
    regressed && el('p', {}, marked(false, 'The means regressed. No single seed is compared with the baseline.')),
    table(['Seed', ...multicast ? ['Delivery', 'Mean ms'] : [], ...columns.map(judged => judged.metric), 'Judged alone'], rows));
}

// firstSeedOf gives the seed whose exit code and counts a crash has, if there are several.
function firstSeedOf({container, terminal}, {seeds = []}) {
  return seeds.find(run => run.crashes?.some(crash => crash.container === container && crash.terminal === terminal))?.seed;
}
