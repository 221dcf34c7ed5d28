// Whole programs that keep resources, bytes and text, in the form of those in `programs.js`.
import { Mutex, own, Rc, resource, RustString, RwLock, Slice, Str, Vec } from "ownership-ts";
import { numbers } from "./numbers.js";

class Connection {
  static open = 0;
  constructor(host) {
    this.host = host;
    Connection.open++;
  }
  async query(payload) {
    let sum = this.host;
    for (let at = 0; at < payload.length; at++) sum = (sum * 31 + payload.charCodeAt(at)) | 0;
    return { rows: [{ sum }] };
  }
  close() {
    Connection.open--;
  }
}

const WORKERS = 4;
const CACHED = 8;
const inParallel = (work) => Promise.all(Array.from({ length: WORKERS }, work));

function record(progress, job, { rows }) {
  progress.done++;
  progress.sum = (progress.sum + rows[0].sum) | 0;
  progress.byHost.set(job.host, (progress.byHost.get(job.host) ?? 0) + 1);
}

const noProgress = () => ({ done: 0, sum: 0, byHost: new Map() });

export const jobQueue = {
  name: "a job queue: four workers take 20,000 jobs from a `Mutex`, share connections by `Rc` in an LRU `Map`, and report under an `RwLock`",
  input(scale) {
    const next = numbers(5);
    // Most jobs are for a few hosts, so about one in five opens a connection.
    return Array.from({ length: 2e4 * scale }, (_, id) => ({
      id,
      host: next(1 + next(20)),
      payload: `{"kind":"report","id":${id},"user":"user-${next(1000)}"}`,
    }));
  },
  async ours(input, options) {
    const jobs = Mutex.new(input.toReversed(), options);
    const progress = RwLock.new(noProgress(), options);
    // It holds `Rc`s, and so cannot have the option.
    const cache = Mutex.new(new Map());

    function connect({ value: recent }, host) {
      const shared =
        recent.get(host)?.clone() ?? Rc.from(resource(new Connection(host), { drop: "close" }));
      recent.delete(host);
      recent.set(host, shared.clone());
      if (recent.size > CACHED) recent.delete(recent.keys().next().value);
      return shared;
    }

    await inParallel(async () => {
      for (;;) {
        const job = await jobs.withLock((list) => list.value.pop());
        if (!job) return;
        const shared = await cache.withLock((recent) => connect(recent, job.host));
        const result = await shared.with((db) => db.value.query(job.payload));
        shared.drop();
        await progress.withWrite((state) => record(state.value, job, result));
      }
    });
    const sum = await progress.withRead((state) => state.value.sum);
    for (const lock of [cache, progress, jobs]) lock.drop();
    return sum + Connection.open;
  },
  async plain(input) {
    const jobs = input.toReversed();
    const progress = noProgress();
    const recent = new Map();
    const release = (entry) => --entry.users || entry.db.close();

    function connect(host) {
      const entry = recent.get(host) ?? { db: new Connection(host), users: 1 };
      entry.users++;
      recent.delete(host);
      recent.set(host, entry);
      if (recent.size > CACHED) {
        const [[oldest, evicted]] = recent;
        recent.delete(oldest);
        release(evicted);
      }
      return entry;
    }

    await inParallel(async () => {
      for (let job = jobs.pop(); job; job = jobs.pop()) {
        const entry = connect(job.host);
        const result = await entry.db.query(job.payload);
        release(entry);
        record(progress, job, result);
      }
    });
    recent.forEach(release);
    return progress.sum + Connection.open;
  },
};

const BUFFER = 4096;
const TOPICS = ["sensors/kitchen/temperature", "météo/zürich", "logs/api", "датчики/двор/свет"];

/** Packets of frames. A frame is two lengths, a topic, and samples of two bytes each. */
function packets(scale) {
  const next = numbers(6);
  return Array.from({ length: 500 * scale }, () => {
    const bytes = [];
    while (bytes.length < BUFFER - 100) {
      const topic = Buffer.from(TOPICS[next(TOPICS.length)]);
      const samples = Array.from({ length: 2 * (4 + next(12)) }, () => next(256));
      bytes.push(topic.length, samples.length, ...topic, ...samples);
    }
    return Uint8Array.from(bytes);
  });
}

const checksum = (totals) => [...totals].reduce((all, [key, sum]) => all + key.length * sum, 0);

export const frameParser = {
  name: "a frame parser: 2 MB through `Slice`s of a pooled buffer, `Str.fromUtf8`, `chunksExact` and short chains",
  input: packets,
  ours(input, options) {
    const pool = [own(new Uint8Array(BUFFER), options), own(new Uint8Array(BUFFER), options)];
    const totals = new Map();
    for (const packet of input) {
      const buffer = pool.pop();
      buffer.value.set(packet);
      let rest = Slice.from(buffer).slice(0, packet.length);
      while (!rest.isEmpty()) {
        const [topic, body] = rest.slice(2).splitAt(rest.index(0));
        const [samples, after] = body.splitAt(rest.index(1));
        const name = Str.fromUtf8(topic).toString();
        const sum = samples
          .chunksExact(2)
          .map((pair) => (pair.index(0) << 8) | pair.index(1))
          .filter((sample) => sample > 1000)
          .sum();
        totals.set(name, (totals.get(name) ?? 0) + sum);
        rest = after;
      }
      pool.unshift(buffer.move());
    }
    for (const buffer of pool) buffer.drop();
    return checksum(totals);
  },
  plain(input) {
    const pool = [new Uint8Array(BUFFER), new Uint8Array(BUFFER)];
    const decoder = new TextDecoder("utf-8", { fatal: true });
    const totals = new Map();
    for (const packet of input) {
      const buffer = pool.pop();
      buffer.set(packet);
      for (let at = 0; at < packet.length;) {
        const start = at + 2 + buffer[at];
        const end = start + buffer[at + 1];
        const name = decoder.decode(buffer.subarray(at + 2, start));
        let sum = 0;
        for (at = start; at < end; at += 2) {
          const sample = (buffer[at] << 8) | buffer[at + 1];
          if (sample > 1000) sum += sample;
        }
        totals.set(name, (totals.get(name) ?? 0) + sum);
      }
      pool.unshift(buffer);
    }
    return checksum(totals);
  },
};

const KEYS = ["type", "type", "type", "erase", "erase", "move", "move", "move", "move", "undo"];
const TYPED = [..."etaoin séжλ🦀"];
const LINE = "  const größe = measure(текст, 42); // 🦀 and more";

export const editor = {
  name: "an editor: 100,000 keys on a `Vec<RustString>` of 1,000 lines, with undo and cursor moves by `chars()`",
  input(scale) {
    const next = numbers(7);
    const rows = 1000 * scale;
    const key = () => ({
      kind: KEYS[next(KEYS.length)],
      char: TYPED[next(TYPED.length)],
      row: next(rows),
      column: next(50),
    });
    return { rows, keys: Array.from({ length: 100 * rows }, key) };
  },
  ours({ rows, keys }, options) {
    const lines = Vec.from(
      Array.from({ length: rows }, () => RustString.from(LINE)),
      options,
    );
    const undo = Vec.new(options);
    let [row, at] = [0, 0];
    for (const key of keys) {
      if (key.kind === "move") {
        row = key.row;
        at = lines
          .index(row)
          .chars()
          .take(key.column)
          .reduce((bytes, char) => bytes + utf8Length(char), 0);
      } else if (key.kind === "undo") {
        const last = undo.pop();
        if (!last) continue;
        ({ row, at } = last);
        lines.set(row, last.text);
      } else {
        undo.push({ row, at, text: lines.index(row).clone() });
        const line = lines.indexMut(row).value;
        if (key.kind === "type") {
          line.insert(at, key.char);
          at += utf8Length(key.char);
        } else if (at) {
          at -= utf8Length(line.slice(0, at).chars().nextBack().value);
          line.remove(at);
        }
      }
    }
    const size = lines
      .iter()
      .map((line) => line.chars().count())
      .sum();
    undo.drop();
    lines.drop();
    return size;
  },
  plain({ rows, keys }) {
    const lines = Array.from({ length: rows }, () => LINE);
    const undo = [];
    let [row, at] = [0, 0];
    for (const key of keys) {
      if (key.kind === "move") {
        [row, at] = [key.row, 0];
        let left = key.column;
        for (const char of lines[row]) {
          if (!left--) break;
          at += char.length;
        }
      } else if (key.kind === "undo") {
        const last = undo.pop();
        if (!last) continue;
        ({ row, at } = last);
        lines[row] = last.text;
      } else {
        const line = lines[row];
        undo.push({ row, at, text: line });
        if (key.kind === "type") {
          lines[row] = line.slice(0, at) + key.char + line.slice(at);
          at += key.char.length;
        } else if (at) {
          const width = line.codePointAt(at - 2) > 0xffff ? 2 : 1;
          lines[row] = line.slice(0, at - width) + line.slice(at);
          at -= width;
        }
      }
    }
    return lines.reduce((size, line) => size + [...line].length, 0);
  },
};

function utf8Length(char) {
  const point = char.codePointAt(0);
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}
