import { expectTypeOf } from "expect-type";
import { assertNoGrowth, watch, type GrowthOptions } from "ownership-ts/testing";

declare class Client {
  open: boolean;
  query(sql: string): Promise<unknown>;
  release(): void;
}
declare class Pool {
  size: number;
  connect(): Promise<Client>;
  connect(
    callback: (error: Error | undefined, client: Client | undefined, done: () => void) => void,
  ): void;
  take(id: number, callback: (error: Error | null, client: Client) => void): void;
  put(client: Client): void;
}

watch(Pool.prototype, "connect", {
  drop: "release",
  uses: ["query"],
  returnedBy: ["put"],
  isClosed: (client) => expectTypeOf(client).toEqualTypeOf<Client>(),
});
watch(Pool.prototype, "take", { drop: "release" });
expectTypeOf(
  watch(Client, { drop: ["release"], isClosed: (client) => !client.open }),
).toEqualTypeOf<Disposable>();

// @ts-expect-error: no such method
watch(Pool.prototype, "conect");
// @ts-expect-error: a field is no method
watch(Pool.prototype, "size");
// @ts-expect-error: that is the pool's
watch(Pool.prototype, "connect", { drop: "put" });
// @ts-expect-error: no such method
watch(Client, { drop: "close" });

// The function of `assertNoGrowth` may give anything, and takes nothing.
const growth: GrowthOptions = { warmUp: 0, runs: 10 };
expectTypeOf(assertNoGrowth(() => 1, growth)).toEqualTypeOf<Promise<void>>();
// @ts-expect-error -- it is called with no argument
void assertNoGrowth((id: number) => id);
