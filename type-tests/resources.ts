import { expectTypeOf } from "expect-type";
import type { FileHandle } from "node:fs/promises";
import { own, Rc, resource, unchecked } from "ownership-ts";
import type { MethodName, Owned, Ref } from "ownership-ts";

interface Client {
  readonly id: number;
  query(sql: string): Promise<string[]>;
  release(error?: Error): void;
  end(): Promise<void>;
}

export function names(client: Client) {
  expectTypeOf<MethodName<Client>>().toEqualTypeOf<"query" | "release" | "end">();
  using all = resource(client, {
    drop: "release",
    consumes: ["end"],
    mutators: ["query"],
    lends: ["query"],
    detached: ["query"],
    borrowsFrom: own(1).ref(),
  });
  expectTypeOf(all).toEqualTypeOf<Owned<Client, "sync">>();
  expectTypeOf(all).toExtend<Owned<Client>>();
  expectTypeOf(Rc.from(all)).toEqualTypeOf<Rc<Client>>();
  resource(client, { drop: (c) => expectTypeOf(c).toEqualTypeOf<Client>() });
  // @ts-expect-error: no such method
  resource(client, { drop: "close" });
  // @ts-expect-error: a field is no method
  resource(client, { drop: "id" });
  // @ts-expect-error: no such method
  resource(client, { drop: "release", mutators: ["write"] });
  // @ts-expect-error: no handle
  resource(client, { drop: "release", borrowsFrom: client });
  // @ts-expect-error: no destructor
  resource(client);
}

export async function destructors(client: Client, handle: FileHandle, text: string) {
  await using file = resource(handle);
  expectTypeOf(file).toEqualTypeOf<Owned<FileHandle, "async">>();
  // @ts-expect-error: needs `await using`
  using _file = resource(handle, { mutators: ["write"] });
  // @ts-expect-error: needs `await using`
  using _client = resource(client, { dropAsync: "end" });
  using _both = resource(client, { drop: "release", dropAsync: "end" });
  using _disposable = resource({ [Symbol.dispose]() {} });
  using _descriptor = resource(3, { drop: (fd) => fd + 1 });
  using _any = resource(JSON.parse(text), { drop: "close" });
}

export function bare(bytes: Ref<{ body: Buffer }>) {
  expectTypeOf(unchecked(bytes.value.body)).toEqualTypeOf<Buffer>();
  expectTypeOf(unchecked({ n: 1 })).toEqualTypeOf<{ n: number }>();
}
