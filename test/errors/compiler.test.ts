// What the compiler says of the common mistakes, and what an editor shows.
import ts from "typescript";
import { expect, test } from "vitest";
import { compile, typeErrors } from "../compile.js";

const HEADER = `import { immutable, own, resource, Vec } from "ownership-ts";
import { watch } from "ownership-ts/testing";
declare class Client { query(): void; release(): void; end(): Promise<void> }
declare const client: Client;
`;

const MISTAKES = {
  "`using` of an async resource": `using db = resource(client, { dropAsync: "end" });`,
  "`drop()` of an async resource": `resource(client, { dropAsync: "end" }).drop();`,
  "a misspelt `drop`": `resource(client, { drop: "relase" });`,
  "a misspelt `dropAsync`": `resource(client, { dropAsync: "ends" });`,
  "a misspelt `drop` of a watch": `watch(Client, { drop: "relase" });`,
  "a write through a shared borrow": `own({ n: 1 }).ref().value.n = 2;`,
  "a push through a shared borrow": `own([1]).ref().value.push(2);`,
};

const sources = [...Object.values(MISTAKES), "export const ports = immutable(Vec.of(80));"];
const { program, names } = compile(sources.map((source) => HEADER + source));

test("the common mistakes get short messages that name the cure", () => {
  const messages = Object.keys(MISTAKES).map((name, at) => [
    name,
    typeErrors(program, names[at]).map((text) => text.replace(/ in: .*$/, "").split("\n")),
  ]);
  expect(Object.fromEntries(messages)).toMatchInlineSnapshot(`
    {
      "\`drop()\` of an async resource": [
        [
          "This expression is not callable.",
          "  Type '{ "its destructor is async: use \`await using\` or dropAsync()": never; }' has no call signatures.",
        ],
      ],
      "\`using\` of an async resource": [
        [
          "The initializer of a 'using' declaration must be either an object with a '[Symbol.dispose]()' method, or be 'null' or 'undefined'.",
          "  Types of property '[Symbol.dispose]' are incompatible.",
          "    Type '{ "its destructor is async: use \`await using\` or dropAsync()": never; }' is not assignable to type '{ (): void; (): void; }'.",
          "      Type '{ "its destructor is async: use \`await using\` or dropAsync()": never; }' provides no match for the signature '(): void'.",
        ],
      ],
      "a misspelt \`dropAsync\`": [
        [
          "No overload matches this call.",
          "  The last overload gave the following error.",
          "    Type '"ends"' is not assignable to type 'MethodName<Client> | ((value: Client) => unknown) | undefined'. Did you mean '"end"'?",
        ],
      ],
      "a misspelt \`drop\`": [
        [
          "No overload matches this call.",
          "  The last overload gave the following error.",
          "    Type '"relase"' is not assignable to type 'MethodName<Client> | ((value: Client) => unknown)'. Did you mean '"release"'?",
        ],
      ],
      "a misspelt \`drop\` of a watch": [
        [
          "No overload matches this call.",
          "  Overload 1 of 2, '(target: typeof Client, method: never, options?: WatchOptions<never, typeof Client> | undefined): Disposable', gave the following error.",
          "    Argument of type '{ drop: string; }' is not assignable to parameter of type 'never'.",
          "  Overload 2 of 2, '(type: abstract new (...args: never[]) => Client, options?: Omit<WatchOptions<Client, unknown>, "returnedBy"> | undefined): Disposable', gave the following error.",
          "    Type '"relase"' is not assignable to type 'MethodName<Client> | readonly MethodName<Client>[] | undefined'. Did you mean '"release"'?",
        ],
      ],
      "a push through a shared borrow": [
        [
          "Property 'push' does not exist on type 'readonly number[]'.",
        ],
      ],
      "a write through a shared borrow": [
        [
          "Cannot assign to 'n' because it is a read-only property.",
        ],
      ],
    }
  `);
});

test("an immutable owner is shown by its name", () => {
  const checker = program.getTypeChecker();
  const [ports] = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(names.at(-1))),
  );
  expect(
    checker.typeToString(
      checker.getTypeOfSymbol(ports),
      undefined,
      ts.TypeFormatFlags.NoTruncation,
    ),
  ).toBe("Immutable<Vec<number>>");
});
