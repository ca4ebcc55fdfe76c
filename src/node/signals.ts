/** Puts off Ctrl+C and its like, so that they do not stop a write half way. */

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

let holds = 0;

function release(): void {
  for (const signal of SIGNALS) process.off(signal, deliver);
}

function deliver(signal: NodeJS.Signals): void {
  release();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** Node calls a signal's listener only between tasks, so having one is enough to let synchronous work finish. */
export function holdSignals(): void {
  for (const signal of SIGNALS)
    if (!process.listeners(signal).includes(deliver)) process.prependListener(signal, deliver);
  holds++;
  signalsDelivered().then(() => {
    if (--holds === 0) release();
  });
}

/** The first turn of the event loop may already be past the point at which it reads signals. */
export function signalsDelivered(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
