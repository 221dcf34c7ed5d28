// The values and operations of the programs about fields, options, elements and `swap`, in the form
// of those in `programs.ts`. A type that ends in Ref or Mut is a reference to the one before that.

const PAIR = "{ a: make(), b: make() }";

export const FAMILIES = [
  { owner: "Pair", create: ["Pair { a: D::new(), b: D::new() }", `own(${PAIR})`] },
  { owner: "Pair", create: ["Pair { a: D::new(), b: D::new() }", `own(${PAIR})`] },
  {
    owner: "Sealed",
    create: ["Sealed { a: D::new(), b: D::new() }", `own(${PAIR}, { drop() {}, clone: twin })`],
  },
  { owner: "Maybe", create: ["Some(D::new())", "own<Maybe>(make())"] },
  { owner: "Row", create: ["vec![D::new(), D::new()]", "Vec.of(make(), make())"] },
  { owner: "Owned", create: ["D::new()", "make()"] },
];

const references = (type) => ({
  share: ["&@", "$.ref()", `${type}Ref`],
  lend: ["&mut @", "$.refMut()", `${type}Mut`],
});

const struct = (type) => ({
  read: [["$.a.get()", "see($.value.a.value.id)"]],
  write: [["$.b.bump()", "$.value.b.value.log.push(1)"]],
  share: [
    references(type).share,
    [`{ let ${type} { a, b } = &@; (a, b) }`, "$.fields()", "PartRef", "PartRef"],
  ],
  lend: [
    references(type).lend,
    [`{ let ${type} { a, b } = &mut @; (a, b) }`, "$.fieldsMut()", "PartMut", "PartMut"],
  ],
});

const KINDS = {
  Pair: struct("Pair"),
  Sealed: struct("Sealed"),
  // A field or an element, which is an owner.
  Part: {
    read: [["$.get()", "see($.value.value.id)"]],
    write: [
      ["$.bump()", "$.value.value.log.push(1)"],
      ["@ = D::new()", "$.value = make()"],
    ],
    share: [references("Part").share],
    lend: [references("Part").lend],
  },
  Maybe: {
    read: [["$.is_some()", "see($.value?.value.id)"]],
    write: [
      ["$.take()", "$.take()?.drop()"],
      ["$.take()", "$.take()?.drop()"],
      ["@ = Some(D::new())", "$.value = make()"],
    ],
    share: [references("Maybe").share],
    lend: [references("Maybe").lend],
  },
  Row: {
    read: [["$.len()", "$.len()"]],
    write: [
      ["$.push(D::new())", "$.push(make())"],
      ["$.reverse()", "$.reverse()"],
    ],
    share: [references("Row").share, ["&$[0]", "$.indexRef(0)", "PartRef"]],
    lend: [references("Row").lend, ["&mut $[1]", "$.indexRefMut(1)", "PartMut"]],
  },
};

export const OPERATIONS = Object.fromEntries(
  Object.entries(KINDS).flatMap(([type, operations]) =>
    ["", "Ref", "Mut"].map((suffix) => [type + suffix, operations]),
  ),
);

export const TS_TYPES = {
  ...Object.fromEntries(
    ["Pair", "Sealed", "Part", "Maybe"].flatMap((type) => [
      [`${type}Ref`, `Ref<${type}>`],
      [`${type}Mut`, `RefMut<${type}>`],
    ]),
  ),
  RowRef: "Slice<Part>",
  RowMut: "VecMut<Part>",
};

/** What a variable of `type` holds or refers to. Two can be swapped if that is the same. */
export const targetOf = (type) => type.replace(/^(Ref|RefMut)$/, "Owned").replace(/(Ref|Mut)$/, "");

export const TS_HEADER = `import { immutable, own, swap } from "ownership-ts";
type Part = Owned<D>;
type Maybe = Part | undefined;
interface Pair { a: Part; b: Part }
type Sealed = Pair;
declare function twin(pair: Pair): Pair;`;
