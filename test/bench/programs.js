// Whole programs. `input` makes what both twins read, and `ours` takes the options of its owners.
import { own, RustString, Vec } from "ownership-ts";
import { numbers } from "./numbers.js";
import { editor, frameParser, jobQueue } from "./resource-programs.js";

const emptyBook = () => ({ bids: new Map(), asks: new Map(), trades: [] });

/** Fills an order from the other side at its price, and lets the rest wait. */
function match(book, { id, isBuy, price, size }) {
  const waiting = (isBuy ? book.asks : book.bids).get(price);
  while (size && waiting?.length) {
    const other = waiting[0];
    const traded = Math.min(size, other.size);
    book.trades.push({ taker: id, maker: other.id, price, size: traded });
    size -= traded;
    other.size -= traded;
    if (!other.size) waiting.shift();
  }
  if (!size) return;
  const side = isBuy ? book.bids : book.asks;
  if (side.has(price)) side.get(price).push({ id, size });
  else side.set(price, [{ id, size }]);
}

const orderBook = {
  name: "an order book: 100,000 orders, each under `withMut`",
  input(scale) {
    const next = numbers(1);
    return Array.from({ length: 1e5 * scale }, (_, id) => ({
      id,
      isBuy: next(2) === 0,
      price: 900 + next(200),
      size: 1 + next(50),
    }));
  },
  ours(orders, options) {
    const book = own(emptyBook(), options);
    for (const order of orders) book.withMut((lent) => match(lent.value, order));
    const count = book.value.trades.length;
    book.drop();
    return count;
  },
  plain(orders) {
    const book = emptyBook();
    for (const order of orders) match(book, order);
    return book.trades.length;
  },
};

function bodies(count) {
  const next = numbers(2);
  const point = (size) => ({ x: next(size) + 0.5, y: next(size) + 0.5 });
  return Array.from({ length: count }, (_, id) => ({ id, at: point(1000), speed: point(20) }));
}

function advance({ at, speed }) {
  at.x += speed.x;
  at.y += speed.y;
  if (at.x < 0 || at.x > 1000) speed.x = -speed.x;
  if (at.y < 0 || at.y > 1000) speed.y = -speed.y;
}

const byX = (a, b) => a.at.x - b.at.x;
const isLow = (body) => body.at.y < 500;

const simulation = {
  name: "a simulation: 20 steps of `iterMut` over 20,000 nested records, a sort and a chain",
  input: (scale) => 2e4 * scale,
  ours(count, options) {
    const world = Vec.from(bodies(count), options);
    for (let step = 0; step < 20; step++) for (const body of world.iterMut()) advance(body.value);
    world.sortBy(byX);
    const total = world
      .iter()
      .filter(isLow)
      .map((body, rank) => body.id * rank)
      .sum();
    world.drop();
    return total;
  },
  plain(count) {
    const world = bodies(count);
    for (let step = 0; step < 20; step++) for (const body of world) advance(body);
    world.sort(byX);
    return world
      .filter(isLow)
      .map((body, rank) => body.id * rank)
      .reduce((a, b) => a + b, 0);
  },
};

/** Lines of words, some common and some rare, some capitalised, and one in ten not ASCII. */
function prose(scale) {
  const next = numbers(3);
  const spell = (letters) =>
    Array.from({ length: 2 + next(8) }, () => letters[next(letters.length)]);
  const words = Array.from({ length: 2e4 }, (_, at) =>
    spell(at % 10 ? "etaoinshrdlucmfwyp" : "aeéüßжыλ").join(""),
  );
  const word = () => words[next(1 + next(words.length))];
  const cased = (text) => (next(5) ? text : text[0].toUpperCase() + text.slice(1));
  const line = () => Array.from({ length: 10 }, () => cased(word())).join(" ");
  return Array.from({ length: 4e4 * scale }, line).join("\n");
}

const wordIndex = {
  name: "a word index: 2.7 MB through `lines`, `split` and `toLowercase` into a `Map`",
  input: prose,
  ours(source, options) {
    const text = RustString.from(source);
    const index = own(new Map(), options);
    let number = 0;
    for (const line of text.lines()) {
      number++;
      for (const word of line.split(" ")) {
        const key = word.toLowercase().toString();
        const entry = index.value.get(key);
        if (entry) entry.lines.push(number);
        else index.value.set(key, { first: word, lines: [number] });
      }
    }
    const { size } = index.value;
    index.drop();
    text.drop();
    return size;
  },
  plain(source) {
    const index = new Map();
    let number = 0;
    for (const line of source.split("\n")) {
      number++;
      for (const word of line.split(" ")) {
        const key = word.toLowerCase();
        const entry = index.get(key);
        if (entry) entry.lines.push(number);
        else index.set(key, { first: word, lines: [number] });
      }
    }
    return index.size;
  },
};

const graphSearch = {
  name: "a graph search: 100,000 nodes by `push`, `index` and `set`",
  input(scale) {
    const [next, size] = [numbers(4), 1e5 * scale];
    return Array.from({ length: 4 * size }, () => next(size));
  },
  ours(targets, options) {
    const nodes = Vec.new(options);
    for (let at = 0; at < targets.length; at += 4) nodes.push({ edges: targets.slice(at, at + 4) });
    const depths = Vec.from(new Array(nodes.len()).fill(-1), options);
    const queue = Vec.from([0], options);
    depths.set(0, 0);
    for (let head = 0; head < queue.len(); head++) {
      const from = queue.index(head);
      for (const to of nodes.index(from).edges) {
        if (depths.index(to) >= 0) continue;
        depths.set(to, depths.index(from) + 1);
        queue.push(to);
      }
    }
    const total = depths.iter().sum();
    for (const list of [queue, depths, nodes]) list.drop();
    return total;
  },
  plain(targets) {
    const nodes = [];
    for (let at = 0; at < targets.length; at += 4) nodes.push({ edges: targets.slice(at, at + 4) });
    const depths = new Array(nodes.length).fill(-1);
    const queue = [0];
    depths[0] = 0;
    for (let head = 0; head < queue.length; head++) {
      const from = queue[head];
      for (const to of nodes[from].edges) {
        if (depths[to] >= 0) continue;
        depths[to] = depths[from] + 1;
        queue.push(to);
      }
    }
    return depths.reduce((a, b) => a + b, 0);
  },
};

export const PROGRAMS = [
  orderBook,
  simulation,
  wordIndex,
  graphSearch,
  jobQueue,
  frameParser,
  editor,
];
