// One program for every runtime. It prints what it saw, as JSON.
import { format, own, OwnershipError, Rc, RustString, scope, Vec } from "ownership-ts";

function failure(fn: () => unknown): string {
  try {
    fn();
  } catch (error) {
    return error instanceof OwnershipError ? error.code : (error as Error).name;
  }
  return "no error";
}

async function main() {
  const dropped: string[] = [];
  const resource = (name: string) => own({ name }, { drop: (v) => dropped.push(v.name) });
  {
    using _first = resource("first");
    await using _second = own("second", { dropAsync: async (v) => dropped.push(v) });
    using shared = Rc.new("shared", { drop: (v) => dropped.push(v) });
    using _other = shared.clone();
  }
  scope((s) => {
    s.add(resource("scoped"));
    s.add(own({ [Symbol.dispose]: () => void dropped.push("disposable") }));
  });

  using table = own({ rows: [{ id: 1 }], index: new Map([["a", { id: 1 }]]) });
  table.withMut(({ value }) => value.rows.push({ id: value.index.size + 1 }));
  const rows = table.with(({ value }) => value.rows);
  let conflict: string;
  {
    using _reader = table.borrow();
    conflict = failure(() => table.borrowMut());
  }
  using next = table.move();

  using numbers = Vec.of(10, 9, 1);
  numbers.sort();

  // Long enough for the native paths, where the runtime has them.
  using text = RustString.from(`Grüße ${"नमस्ते ".repeat(100)}🦀`);
  const word = text.slice(0, 7);
  const strings = [
    format("{:>7}|{}", word, text.find("🦀")).toString(),
    text.toString().length,
    [...text.splitWhitespace()].length,
    failure(() => text.slice(0, 3)),
    failure(() => RustString.from(`${"a".repeat(100)}\ud800`)),
  ];
  text.clear();

  return {
    dropped,
    views: [JSON.stringify(next.value.rows), failure(() => rows.length)],
    owners: [conflict, failure(() => table.value)],
    sorted: numbers.toArray(),
    strings: [...strings, failure(() => word.len())],
  };
}

void main().then((seen) => console.log(JSON.stringify(seen)));
