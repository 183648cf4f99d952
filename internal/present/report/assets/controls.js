// The keys, the map's buttons, and Find terminal.

function connectControls(app) {
  const {camera} = app.map;
  const buttons = {
    'zoom-in': () => camera.zoomBy(2),
    'zoom-out': () => camera.zoomBy(0.5),
    'fit': () => camera.fit('main'),
    'fit-all': () => camera.fit('whole'),
    'picture': () => download(`${app.session.name ?? app.lab.name}-${Math.round(app.player.time / 1000)}s.png`, app.map.picture()),
  };
  for (const [id, act] of Object.entries(buttons)) {
    $(id).addEventListener('click', () => {
      act();
      app.redraw();
    });
  }
  $('layers').addEventListener('change', () => app.redraw());
  $('all-columns').addEventListener('change', () => app.show());
  addEventListener('keydown', event => {
    if (app.session && press(app, event)) event.preventDefault();
  });
  connectFind(app);
}

const arrowSteps = {ArrowLeft: -1, ArrowRight: 1};
const sliderSteps = {...arrowSteps, ArrowDown: -1, ArrowUp: 1};

// press says whether it has used up the key.
function press(app, {key, target, shiftKey, ctrlKey, altKey, metaKey}) {
  if (ctrlKey || altKey || metaKey) return false;
  if (key === 'Escape') {
    app.select();
    return false;
  }
  const onSlider = target === $('slider');
  if (!onSlider && target.matches('input, select')) return false;
  if (key === ' ' && (onSlider || target === document.body)) {
    app.player.toggle();
    return true;
  }
  // Away from the slider, Shift and an arrow extend a selection.
  const steps = onSlider ? sliderSteps[key] : !shiftKey && arrowSteps[key];
  if (steps) app.player.step(shiftKey ? 10 * steps : steps);
  return !!steps;
}

// matchesOf gives the terminals whose names hold a text in any case: the name itself first, then those that start with it.
function matchesOf(lab, text) {
  const rank = ({name}) => name.toLowerCase() === text ? 0 : name.toLowerCase().startsWith(text) ? 1 : 2;
  const matches = [...lab.terminals.values()].filter(({name}) => name.toLowerCase().includes(text));
  return matches.sort((a, b) => rank(a) - rank(b));
}

function connectFind(app) {
  let index = 0;
  // before is the view from which the search began, so that the first letters of a name leave no zoom behind.
  let before;
  const find = () => {
    const text = $('find').value.trim().toLowerCase();
    const matches = text ? matchesOf(app.lab, text) : [];
    $('found').className = matches.length ? '' : 'missed';
    if (!matches.length) {
      fill($('found'), text && 'No terminal matches');
      app.select();
      return;
    }
    index = (index + matches.length) % matches.length;
    const {node, name} = matches[index];
    app.map.camera.chosen = before;
    app.draw();
    app.reveal(node);
    const which = matches.length > 1 && `${index + 1} of ${matches.length}; Enter for the next`;
    fill($('found'), app.moment().places.has(node) ? which : `${name} is absent at this time`);
  };
  $('find').addEventListener('focus', () => {
    before = app.map.camera.chosen;
  });
  $('find').addEventListener('input', () => {
    index = 0;
    find();
  });
  $('find').addEventListener('keydown', event => {
    if (event.key !== 'Enter') return;
    index += event.shiftKey ? -1 : 1;
    find();
  });
}
