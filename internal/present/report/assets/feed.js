// Where the page's data comes from: the file itself, or the command that serves it. This script starts the page.

async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

async function pack(data) {
  const zipped = await new Response(new Blob([JSON.stringify(data)]).stream().pipeThrough(new CompressionStream('gzip'))).arrayBuffer();
  return btoa(Array.from(new Uint8Array(zipped), byte => String.fromCharCode(byte)).join(''));
}

// saveReport makes the file from what the page holds, so that it works when the command has gone.
async function saveReport(app, blank) {
  const page = blank.cloneNode(true);
  const policy = page.querySelector('meta[http-equiv]');
  policy.content = policy.content.replace("connect-src 'self'", "connect-src 'none'");
  page.querySelector('#data').textContent = await pack(app.whole());
  const file = new Blob(['<!DOCTYPE html>\n', page.outerHTML], {type: 'text/html'});
  download(`${app.lab.name}.html`, URL.createObjectURL(file));
}

class LiveFeed {
  constructor(app) {
    this.app = app;
  }

  // ask gives undefined if there is no answer.
  ask(path) {
    return fetch(path).then(response => response.json()).catch(() => undefined);
  }

  // The command answers this as it stops, so even a hidden tab, whose timers are slowed, gets the verdict.
  async awaitEnd() {
    const last = await this.ask('end');
    this.ending = undefined;
    if (last) this.app.take(last, 'ended');
  }

  async poll() {
    const {app} = this;
    if (app.feed === 'ended') return;
    this.ending ??= this.awaitEnd();
    const data = await this.ask(`data?${new URLSearchParams(app.lab?.cursor)}`);
    if (!data) await this.ending;
    if (app.feed === 'ended') return;
    setTimeout(() => this.poll(), document.hidden ? 5000 : 500);
    if (data) app.take(data, 'live');
    else if (!app.lab) fill($('trouble'), 'hoplab is not answering.');
    else if (app.feed !== 'silent') app.take(app.whole(), 'silent');
  }
}

async function start(app, blank) {
  const packed = $('data').textContent;
  if (packed) return app.take(await unpack(packed), 'saved');
  $('save').hidden = false;
  $('save').addEventListener('click', () => saveReport(app, blank));
  return new LiveFeed(app).poll();
}

// blankPage is the page before anything has been put on it.
const blankPage = document.documentElement.cloneNode(true);
const app = new App();
start(app, blankPage).catch(error => {
  fill($('trouble'), `The report cannot be shown: ${error.message}`);
  throw error;
});
