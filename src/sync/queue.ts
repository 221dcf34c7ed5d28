// A lock is a queue in front of a guard.
import type { Mode } from "../errors/messages.js";
import type { Site } from "../errors/site.js";
import type { Call } from "../core/call.js";
import type { Loan } from "../core/loan.js";

/** One call that waits for a guard. */
export interface Waiter {
  readonly mode: Mode;
  readonly site: Site;
  /** The call whose promise the user has. */
  readonly call: Call;
  readonly signal: AbortSignal | undefined;
  /** Takes the guard, which nothing is in the way of, or throws why it never can. */
  grant(): void;
  reject(reason: unknown): void;
}

interface Entry {
  readonly waiter: Waiter;
  readonly queue: Queue;
  previous?: Entry;
  next?: Entry;
}

/**
 * The waiters of one lock, in order of arrival.
 *
 * Invariant: a lock has a queue only while someone waits, and a guard is then in the way of the first.
 */
export class Queue {
  readonly #root: Loan;
  // A doubly linked list, so that an aborted waiter leaves it in O(1).
  #first: Entry | undefined;
  #last: Entry | undefined;

  private constructor(root: Loan) {
    this.#root = root;
  }

  /** Puts `waiter` last in the queue of the lock whose loan is `root`. */
  static join(root: Loan, waiter: Waiter): void {
    const queue = (root.attach().queue ??= new Queue(root)) as Queue;
    const entry: Entry = { waiter, queue, previous: queue.#last, next: undefined };
    if (queue.#last) queue.#last.next = entry;
    else queue.#first = entry;
    queue.#last = entry;
    listen(entry);
  }

  /** Serves the waiters at the front, up to the first that has to wait on. */
  wake(): void {
    const root = this.#root;
    while (this.#first) {
      const entry = this.#first;
      const { waiter } = entry;
      // An earlier listener of its signal may be what released the lock.
      if (!waiter.signal?.aborted && root.ownBlocker(waiter.mode)) return;
      this.leave(entry);
      try {
        if (waiter.signal?.aborted) waiter.reject(waiter.signal.reason);
        else waiter.grant();
      } catch (error) {
        waiter.reject(error);
      }
    }
    if (root.attached?.queue === this) root.attached.queue = undefined;
  }

  waiters(): Waiter[] {
    const waiters: Waiter[] = [];
    for (let entry = this.#first; entry; entry = entry.next) waiters.push(entry.waiter);
    return waiters;
  }

  calls(): Call[] {
    return this.waiters().map(({ call }) => call);
  }

  leave(entry: Entry): void {
    const { previous, next } = entry;
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    unlisten(entry);
  }
}

/** One listener serves all the waiters of a signal, as adding each would take quadratic time. */
const listening = new WeakMap<AbortSignal, { entries: Set<Entry>; stop: () => void }>();

function listen(entry: Entry): void {
  const { signal } = entry.waiter;
  if (!signal || listening.get(signal)?.entries.add(entry)) return;
  const entries = new Set([entry]);
  const abort = () => {
    const queues = new Set<Queue>();
    for (const aborted of entries) {
      queues.add(aborted.queue);
      aborted.queue.leave(aborted);
      aborted.waiter.reject(signal.reason);
    }
    // Readers may have been waiting only for a writer that has now left.
    for (const queue of queues) queue.wake();
  };
  const sources = [signal, followerOf(signal)];
  for (const source of sources) source.addEventListener("abort", abort);
  const stop = () => sources.forEach((source) => source.removeEventListener("abort", abort));
  listening.set(signal, { entries, stop });
}

const followers = new WeakMap<AbortSignal, AbortSignal>();

/** A signal that aborts after `signal`, for when an earlier listener has stopped that one's event. */
function followerOf(signal: AbortSignal): AbortSignal {
  try {
    if (!followers.has(signal)) followers.set(signal, AbortSignal.any([signal]));
    return followers.get(signal)!;
  } catch {
    // The signal is a polyfill's, or the runtime has no `any`.
    return signal;
  }
}

function unlisten(entry: Entry): void {
  const { signal } = entry.waiter;
  const listener = signal && listening.get(signal);
  if (!listener?.entries.delete(entry) || listener.entries.size) return;
  listening.delete(signal!);
  listener.stop();
}
