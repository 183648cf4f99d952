// The page's clock, and the controls that move it.

class Player {
  time = 0;
  start = 0;
  end = 0;
  playing = false;
  // following keeps a live page at the newest moment.
  following = false;

  constructor(redraw) {
    this.redraw = redraw;
    $('play').addEventListener('click', () => this.toggle());
    $('slider').addEventListener('input', event => this.seek(+event.target.value));
    $('follow').addEventListener('click', () => {
      Object.assign(this, {following: true, playing: false});
      redraw();
    });
  }

  // setLive says whether more is to come. A page that was following a run stays at its end.
  setLive(live) {
    if (live === this.live) return;
    if (this.following) this.time = this.end;
    Object.assign(this, {live, following: live});
    $('follow').hidden = !live;
  }

  setSpan(start, end) {
    Object.assign(this, {start, end, time: clamp(this.time, start, end)});
    Object.assign($('slider'), {min: start, max: end});
  }

  get moving() {
    return this.playing || this.following && this.time < this.end;
  }

  toggle() {
    Object.assign(this, {playing: !this.playing && !this.following, following: false});
    if (this.playing && this.time >= this.end) this.time = this.start;
    this.redraw();
  }

  seek(time) {
    Object.assign(this, {time: clamp(time, this.start, this.end), following: false});
    this.redraw();
  }

  // step moves by a round time, of which the slider has 50 to 125.
  step(steps) {
    const step = roundStep(Math.max((this.end - this.start) / 50, 100));
    this.seek((Math.round(this.time / step) + steps) * step);
  }

  // advance takes the milliseconds since the last frame.
  advance(passed) {
    const behind = this.end - this.time;
    // A live page runs about a second behind, so that it moves smoothly between updates.
    if (this.following) this.time += behind > 3000 ? behind - 1000 : Math.min(passed * Math.max(behind / 1000, 0.5), behind);
    else if (this.playing) this.time += Math.min(passed * $('speed').value, behind);
    if (this.playing && this.time >= this.end) Object.assign(this, {playing: false, following: this.live});
  }

  show() {
    $('slider').value = this.time;
    $('slider').ariaValueText = seconds(this.time);
    $('follow').ariaPressed = this.following;
    fill($('clock'), seconds(this.time));
    fill($('play'), this.playing || this.following ? 'Pause' : 'Play');
  }
}
