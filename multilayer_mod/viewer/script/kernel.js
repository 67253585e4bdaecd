// Knows whether Python has dealt with all that the user did. It handles messages in order, so once it has answered a
// ping, every earlier change of a control has had its result. The traits are those of `Live` in widgets/live.

const QUICK = 300; // milliseconds within which an answer is not worth mentioning
const PATIENCE = 3000;
const WORDS = {
  current: "Up to date",
  busy: "Working… Still shown",
  waiting: "Waiting for Python… Still shown",
  stale: "Not up to date with the controls. Shown",
  silent: "Python does not answer. In a notebook where no other cell is running: Run this cell again. Shown",
};

export class Kernel {
  waiting = [];
  delay = null; // "waiting" or "silent", while a ping has no answer

  /** `show(state, words)` is called at each change. Listeners end with `signal`. */
  constructor(model, show, signal) {
    Object.assign(this, { model, show });
    model.on("change:pong", () => model.get("pong") >= this.sent && this.settle(null));
    model.on("change:state", () => (this.delay ? this.watch() : this.report()));
    // Only JupyterLab and Voila tell of a kernel that is gone or cannot be reached, which may happen while it works.
    const kernel = model.widget_manager?.kernel;
    const signals = [kernel?.statusChanged, kernel?.connectionStatusChanged];
    const follow = (_, now) => {
      const wasLost = this.lost;
      this.gone ||= /restarting|dead/.test(now);
      this.lost = this.gone || kernel.connectionStatus !== "connected";
      if (this.lost) this.settle("silent");
      else if (wasLost) this.ping();
    };
    for (const each of signals) each?.connect(follow);
    signal.addEventListener("abort", () => {
      for (const each of signals) each?.disconnect(follow);
      this.timers?.forEach(clearTimeout);
    });
  }

  send(values) {
    if (this.gone) return;
    for (const [name, value] of Object.entries(values)) this.model.set(name, value);
    this.model.save_changes();
  }

  /** Resolves when the result is that of the controls, or Python is found not to answer. */
  ping() {
    if (this.lost) return Promise.resolve();
    this.sent = this.model.get("ping") + 1;
    this.send({ ping: this.sent });
    if (this.delay === "silent") return Promise.resolve();
    this.watch();
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  watch() {
    this.timers?.forEach(clearTimeout);
    this.timers = [
      setTimeout(() => this.report("waiting"), QUICK),
      setTimeout(() => this.model.get("state") !== "busy" && this.settle("silent"), PATIENCE),
    ];
    this.report(this.delay && "waiting");
  }

  settle(delay) {
    this.timers?.forEach(clearTimeout);
    this.report(delay);
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  report(delay = this.delay) {
    this.delay = delay;
    const own = this.model.get("state");
    const state = own === "busy" && !this.lost ? own : (delay ?? own);
    this.show(state, WORDS[state]);
  }
}
