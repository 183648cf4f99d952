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

function showSeeds({status, multicast}) {
  const figuresOf = (results = {}) => [percent(measuredIn(results, 'deliveryRatio')), figure(measuredIn(results, 'meanDelayMs'))];
  const rows = (status?.seeds ?? []).map(({seed, reason, message, results}) => {
    const name = seed === status.worstSeed ? `${seed}, the worst` : `${seed}`;
    return row([name, ...multicast ? figuresOf(results) : [], marked(reason === 'ExpectationsMet', message)], seed);
  });
  fill($('seeds'), rows.length > 0 && [el('h2', {}, 'Seeds'), table(['Seed', ...multicast ? ['Delivery', 'Mean ms'] : [], 'Judged alone'], rows)]);
}
