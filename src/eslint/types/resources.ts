// The types that must be closed although they have no dispose method, and the user's own.
import ts from "typescript";

/** Names types as typescript-eslint's type specifiers do, and says how they are closed. */
export interface ResourceSpecifier {
  /** Where the type is declared. Without it, any type of that name matches. */
  readonly from?: "file" | "lib" | "package";
  readonly name: string | readonly string[];
  readonly package?: string;
  readonly path?: string;
  /** The methods that close or consume it. `"()"` is a call of the value itself. */
  readonly closedBy?: readonly string[];
  /** The functions and methods that always give a new one. */
  readonly factories?: readonly string[];
  /** Nothing is to be reported of it. */
  readonly exempt?: boolean;
}

/** How a release function is closed. */
export const CALLING = "()";

const of = (pkg: string, name: string, closedBy: string): ResourceSpecifier => ({
  from: "package",
  package: pkg,
  name: name.split(" "),
  closedBy: closedBy.split(" "),
});

const WELL_KNOWN: readonly ResourceSpecifier[] = [
  of("pg", "PoolClient", "release"),
  of("pg", "Client", "end"),
  of("mysql2", "PoolConnection", "release destroy end"),
  of("mysql2", "Connection", "end destroy"),
  of("mariadb", "PoolConnection", "release destroy end"),
  of("postgres", "ReservedSql", "release"),
  of("oracledb", "Connection", "close release"),
  of("typeorm", "QueryRunner", "release"),
  of("mongodb", "ClientSession", "endSession"),
  of("ioredis", "Redis Cluster", "quit disconnect"),
  of("better-sqlite3", "Database", "close"),
  of("ws", "WebSocket", "close terminate"),
  of("async-mutex", "Releaser", CALLING),
  {
    name: ["ReadableStreamDefaultReader", "ReadableStreamBYOBReader"],
    // A report advises the first. To give up the lock of a half-read body leaves its connection open.
    closedBy: ["cancel", "releaseLock"],
  },
  { name: "WritableStreamDefaultWriter", closedBy: ["releaseLock", "close", "abort"] },
];

/** The package that declares `node`: that of its `declare module`, or else that of its file. */
function packageOf(node: ts.Node): string | undefined {
  const module = ts.findAncestor(
    node,
    (outer) => ts.isModuleDeclaration(outer) && ts.isStringLiteral(outer.name),
  );
  if (module)
    return (module as ts.ModuleDeclaration).name.text
      .replace(/^node:/, "")
      .replace(/^([^@/]+)\/.*/, "$1");
  const name = /.*\/node_modules\/((@[^/]+\/)?[^/]+)/.exec(node.getSourceFile().fileName)?.[1];
  return name?.replace(/^@types\/(.+)__/, "@$1/").replace(/^@types\//, "");
}

export class ResourceTable {
  readonly #program: ts.Program;
  readonly #found = new Map<ts.Type, ResourceSpecifier | undefined>();
  /** The user's come first. There are none while the rule that reports resources is off. */
  #specifiers: readonly ResourceSpecifier[] = [];

  constructor(program: ts.Program) {
    this.#program = program;
  }

  enable(own: readonly ResourceSpecifier[]): void {
    this.#specifiers = [...own, ...WELL_KNOWN];
  }

  get isEnabled(): boolean {
    return this.#specifiers.length > 0;
  }

  /** The entry for `type`, or for the nearest type that it extends. */
  find(type: ts.Type): ResourceSpecifier | undefined {
    if (!this.isEnabled || !(type.flags & ts.TypeFlags.StructuredType)) return undefined;
    if (!this.#found.has(type)) {
      this.#found.set(type, undefined);
      this.#found.set(type, this.#search(type));
    }
    return this.#found.get(type);
  }

  #search(type: ts.Type): ResourceSpecifier | undefined {
    const symbols = [type.aliasSymbol, type.getSymbol()].filter((symbol) => !!symbol);
    const own = this.#specifiers.find((entry) =>
      symbols.some((symbol) => this.#matches(entry, symbol)),
    );
    if (own) return own;
    const checker = this.#program.getTypeChecker();
    if (type.isUnion()) {
      const present = checker.getNonNullableType(type);
      const entries = (present.isUnion() ? present.types : [present]).map((option) =>
        this.find(option),
      );
      return entries.every((entry) => entry === entries[0]) ? entries[0] : undefined;
    }
    // mysql2's pools extend its connections, and are no such thing.
    if (symbols.some(({ name }) => /Pool(Cluster)?$/.test(name))) return undefined;
    const declared = (type as Partial<ts.TypeReference>).target ?? type;
    const parts = type.isIntersection()
      ? type.types
      : declared.isClassOrInterface()
        ? checker.getBaseTypes(declared)
        : [];
    return parts.map((part) => this.find(part)).find((entry) => entry);
  }

  #matches(entry: ResourceSpecifier, { name, declarations = [] }: ts.Symbol): boolean {
    if (typeof entry.name === "string" ? entry.name !== name : !entry.name.includes(name))
      return false;
    return declarations.some((declaration) => {
      const file = declaration.getSourceFile();
      if (entry.from === "lib") return this.#program.isSourceFileDefaultLibrary(file);
      if (entry.from === "package") return packageOf(declaration) === entry.package;
      if (entry.from !== "file") return true;
      return (
        !file.fileName.includes("/node_modules/") &&
        file.fileName.endsWith(entry.path?.replace(/^\.\//, "/") ?? "")
      );
    });
  }
}
