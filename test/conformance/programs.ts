// Random programs, each printed both as Rust and as TypeScript that calls this library.
import * as BINDINGS from "./bindings.js";
import { random } from "./random.js";

const FAMILIES = {
  value: { owner: "Owned", shared: "Ref", create: ["D::new()", "make()"] },
  list: {
    owner: "Vec",
    shared: "Slice",
    create: ["vec![D::new(), D::new()]", "Vec.of(make(), make())"],
  },
  text: {
    owner: "RustString",
    shared: "Str",
    create: ['String::from("a b")', 'RustString.from("a b")'],
  },
};
const TS_TYPES = {
  ...BINDINGS.TS_TYPES,
  Ref: "Ref<D>",
  RefMut: "RefMut<D>",
  Slice: "Slice<Owned<D>>",
  SliceMut: "SliceMut<Owned<D>>",
  VecMut: "VecMut<Owned<D>>",
};
const SHARED = /^(\w*Ref|Slice|Str)$/;

const ASSIGN = ["@ = D::new()", "$.value = fresh()"];

// [Rust, TypeScript, the types of what it declares]. `$` is the variable, and `@` its place.
const VALUE = {
  read: [["$.get()", "see($.value.id)"]],
  write: [["$.bump()", "$.value.log.push(1)"], ASSIGN, ASSIGN],
  share: [["&@", "$.ref()", "Ref"]],
  lend: [["&mut @", "$.refMut()", "RefMut"]],
};
const SLICE = {
  read: [
    ["$.len()", "$.len()"],
    ["$.is_empty()", "$.isEmpty()"],
  ],
  write: [
    ["$.reverse()", "$.reverse()"],
    ["$.rotate_left(0)", "$.rotateLeft(0)"],
  ],
  share: [
    ["&$[0..]", "$.slice(0)", "Slice"],
    ["$.split_at(0)", "$.splitAt(0)", "Slice", "Slice"],
  ],
  lend: [
    ["&mut $[0..]", "$.sliceMut(0)", "SliceMut"],
    ["$.split_at_mut(0)", "$.splitAtMut(0)", "SliceMut", "SliceMut"],
  ],
};
const VEC = {
  ...SLICE,
  write: [
    ...SLICE.write,
    ["$.push(D::new())", "$.push(make())"],
    ["$.pop()", "$.pop()?.drop()"],
    ["$.clear()", "$.clear()"],
    ["$.truncate(1)", "$.truncate(1)"],
  ],
  lend: [...SLICE.lend, ["&mut @", "$.refMut()", "VecMut"]],
};
const STR = {
  read: [
    ["$.len()", "$.len()"],
    ["$.contains('a')", '$.contains("a")'],
  ],
  share: [
    ["&$[0..]", "$.slice(0)", "Str"],
    ["$.trim()", "$.trim()", "Str"],
    ["$.split_at(0)", "$.splitAt(0)", "Str", "Str"],
  ],
  // Any mutating method will do, as a `&str` allows none.
  write: [["$.make_ascii_uppercase()", "$.clear()"]],
};
const STRING = {
  ...STR,
  write: [
    ['$.push_str("c")', '$.pushStr("c")'],
    ["$.clear()", "$.clear()"],
    ["$.pop()", "$.pop()"],
  ],
  lend: [["&mut @", "$.refMut()", "StringMut"]],
};
const OPERATIONS = {
  ...BINDINGS.OPERATIONS,
  Owned: VALUE,
  Ref: VALUE,
  RefMut: VALUE,
  Vec: VEC,
  VecMut: VEC,
  Slice: SLICE,
  SliceMut: SLICE,
  RustString: STRING,
  StringMut: STRING,
  Str: STR,
};

/** The ways to consume an owner, beside `move` and `drop`: [Rust, TypeScript, the new owner's type]. */
const CONSUMERS = {
  Owned: [["vec![$]", "Vec.of($)", "Vec"]],
  Vec: [["for _item in $ { break; }", "for (const item of $.intoIter()) { item.drop(); break; }"]],
  RustString: [['$ + "d"', '$.add("d")', "RustString"]],
};

/**
 * A program is a list of lines `{ rust, ts, depth, hoisted }`, where `depth` is that of the blocks
 * open after the line. With `branches`, blocks are also `if`, `else` and loops. With
 * `bindings`, the values are those of `bindings.ts`, and owners may be immutable.
 */
export function generate(seed, { branches = false, bindings = false } = {}) {
  const { int, chance, pick } = random(seed);
  const family = bindings
    ? pick(BINDINGS.FAMILIES)
    : FAMILIES[pick(["value", "value", "list", "text"])];
  const lines = [];
  const blocks = [{ variables: [] }];
  let names = 0;

  const emit = (rust, ts, hoisted = []) =>
    lines.push({ rust, ts, hoisted, depth: blocks.length - 1 });
  const visible = () => blocks.flatMap((block) => block.variables);

  function declareOwner(type, rust, ts) {
    const name = `o${names++}`;
    blocks.at(-1).variables.push({ name, type, owner: true });
    if (bindings && chance(0.15))
      emit(`let ${name} = ${rust};`, `using ${name} = immutable(${ts});`);
    else emit(`let mut ${name} = ${rust};`, `using ${name} = ${ts};`);
  }

  function takeApart({ name, type }) {
    const [a, b] = [`o${names++}`, `o${names++}`];
    blocks.at(-1).variables.push(...[a, b].map((name) => ({ name, type: "Owned", owner: true })));
    emit(
      `let ${type} { a: mut ${a}, b: mut ${b} } = ${name};`,
      `const { a: ${a}_, b: ${b}_ } = ${name}.intoFields(); using ${a} = ${a}_, ${b} = ${b}_;`,
    );
  }

  function exchange(first) {
    const like = ({ type }) => BINDINGS.targetOf(type) === BINDINGS.targetOf(first.type);
    const others = visible().filter((other) => like(other) && !other.spent && other !== first);
    if (!others.length && chance(0.85)) return declareOwner(family.owner, ...family.create);
    const both = [first, pick(others) ?? first];
    emit(
      `std::mem::swap(${both.map(({ name, owner }) => `&mut ${owner ? "" : "*"}${name}`)});`,
      `swap(${both.map(({ name }) => name)});`,
    );
  }

  function declareReferences(types, rust, ts) {
    const made = types.map((type) => ({ name: `r${names++}`, type }));
    const list = made.map(({ name }) => name).join(", ");
    const tuple = /fields/.test(ts) ? `{ a: ${made[0].name}, b: ${made[1].name} }` : `[${list}]`;
    const [left, pattern] = made.length > 1 ? [`(${list})`, tuple] : [list, list];
    // A reference declared at the top can outlive its owner. In a branch it might stay unset.
    if (blocks.length > 1 && blocks.every((block) => !block.kind) && chance(0.7)) {
      blocks[0].variables.push(...made);
      emit(`${left} = ${rust};`, `(${pattern} = ${ts});`, made);
    } else {
      blocks.at(-1).variables.push(...made);
      emit(`let ${left} = ${rust};`, `const ${pattern} = ${ts};`);
    }
  }

  function open() {
    const kind = branches ? pick([undefined, "if", "if", "while"]) : undefined;
    blocks.push({ kind, variables: [] });
    emit(kind ? `${kind} flag() {` : "{", kind ? `${kind} (flag()) {` : "{");
    if (!kind) declareOwner(family.owner, ...family.create);
  }

  function close() {
    const { kind } = blocks.at(-1);
    if (kind && chance(0.25)) {
      const jump = blocks.some((block) => block.kind === "while")
        ? pick(["break;", "continue;", "return;"])
        : "return;";
      if (chance(0.5) || kind !== "if") emit(`if flag() { ${jump} }`, `if (flag()) ${jump}`);
      else return (emit(jump, jump), blocks.pop(), emit("}", "}"));
    }
    blocks.pop();
    if (kind !== "if" || chance(0.5)) return emit("}", "}");
    blocks.push({ kind: "else", variables: [] });
    emit("} else {", "} else {");
  }

  function use(variable) {
    const { name, type, owner } = variable;
    const fill = (text) => text.replace("$", name).replace("@", owner ? name : `*${name}`);
    if (bindings && !SHARED.test(type) && chance(0.15)) return exchange(variable);
    if (owner && chance(0.25)) {
      if (chance(0.25)) return declareOwner(type, `${name}.clone()`, `${name}.clone()`);
      variable.spent = true;
      if (/^(Pair|Sealed)$/.test(type) && chance(0.5)) return takeApart(variable);
      const [rust, ts, next] = pick([
        ["$", "$.move()", type],
        ["drop($);", "$.drop();"],
        ...(bindings ? [] : CONSUMERS[type]),
      ]);
      return next ? declareOwner(next, fill(rust), fill(ts)) : emit(fill(rust), fill(ts));
    }
    const reads = SHARED.test(type) && chance(0.85);
    const kind = pick(
      reads
        ? ["read", "read", "share"]
        : owner
          ? ["read", "write", "write", "share", "share", "lend", "lend"]
          : ["read", "write", "write", "share", "lend"],
    );
    const [rust, ts, ...types] = pick(OPERATIONS[type][kind] ?? OPERATIONS[type].read);
    // Rust lets an assignment revive a moved variable; here that takes a new owner.
    if (variable.spent && rust.startsWith("@ =") && type === "Maybe")
      return emit(`${name}.is_some();`, `see(${name}.value?.value.id);`);
    if (variable.spent && rust.startsWith("@ ="))
      return emit(`${name}.get();`, `see(${name}.value.id);`);
    // In a loop the move may come later, so the Rust has to ask for a live owner too.
    if (owner && rust.startsWith("@ =") && blocks.some((block) => block.kind === "while"))
      return emit(
        `${name}.${type === "Maybe" ? "is_some" : "get"}(); ${fill(rust)};`,
        `${fill(ts)};`,
      );
    return types.length
      ? declareReferences(types, fill(rust), fill(ts))
      : emit(`${fill(rust)};`, `${fill(ts)};`);
  }

  declareOwner(family.owner, ...family.create);
  for (let steps = 4 + int(branches ? 16 : 12); steps; steps--) {
    const variables = visible().filter(({ spent }) => !spent || chance(0.12));
    const references = variables.filter(({ owner }) => !owner);
    if (!variables.length || chance(0.04)) declareOwner(family.owner, ...family.create);
    else if (blocks.length < 4 && chance(branches ? 0.2 : 0.12)) open();
    else if (blocks.length > 1 && chance(0.25)) close();
    else use(pick(references.length && chance(0.3) ? references : variables));
  }
  while (blocks.length > 1) close();
  return lines;
}

/** The first `count` lines as a Rust function on one line, with its open blocks closed. */
export function printRust(name, program, count = program.length) {
  const lines = program.slice(0, count);
  const hoisted = lines.flatMap((line) => line.hoisted).map((variable) => `let ${variable.name}; `);
  return `fn ${name}() { ${hoisted.join("")}${lines.map((line) => line.rust).join(" ")} ${"}".repeat(lines.at(-1).depth)} }`;
}

/** What the TypeScript stands on. */
export const TS_HEADER = `import { RustString, Vec } from "ownership-ts";
import type { Owned, Ref, RefMut, Slice, SliceMut, Str, StringMut, VecMut } from "ownership-ts";
interface D { id: number; log: number[] }
declare function make(): Owned<D>;
declare function fresh(): D;
declare function see(id: number | undefined): void;
declare function flag(): boolean;
${BINDINGS.TS_HEADER}`;

/** The program as a TypeScript function. With `counted`, each statement first calls `at(line)`. */
export function printTypeScript(name, program, { counted = false } = {}) {
  const hoisted = program
    .flatMap((line) => line.hoisted)
    .map(({ name, type }) => `let ${name}: ${TS_TYPES[type] ?? type};`);
  const body = program.map((line, index) => (counted ? `at(${index}); ${line.ts}` : line.ts));
  return [`function ${name}() {`, ...hoisted, ...body, "}"].join("\n");
}

export const straightPrograms = () => Array.from({ length: 5000 }, (_, seed) => generate(seed));
export const branchingPrograms = () =>
  Array.from({ length: 2000 }, (_, seed) => generate(`branches ${seed}`, { branches: true }));

export const bindingPrograms = () =>
  Array.from({ length: 4000 }, (_, seed) => generate(`bindings ${seed}`, { bindings: true }));
export const branchingBindingPrograms = () =>
  Array.from({ length: 2000 }, (_, seed) =>
    generate(`both ${seed}`, { bindings: true, branches: true }),
  );

/** All of `programs` as Rust, a function a line. */
export const rustSource = (programs) =>
  programs.map((program, index) => printRust(`p${index}`, program)).join("\n");

/** An answer is "ok" and the drop order, or the first bad line and its codes. */
export function parseAnswer(answer) {
  const [head, ...rest] = answer.split(" ");
  return head === "ok" ? { drops: rest.map(Number) } : { line: Number(head), codes: rest };
}
