// Giving the callbacks of a resource an async context that Node has not given them. An accepted socket
// gets that in which its server was made, so that what its handlers open belongs to the same check.
import { executionAsyncResource } from "node:async_hooks";
import { context, running, type Check } from "./check.js";
import { asyncHook } from "./hooks.js";

const entries = new WeakMap<object, () => void>();

/** It runs before every callback, so it is off until a resource needs it. */
const entering = asyncHook({ before: () => entries.get(executionAsyncResource())?.() });

/** Has `enter` run before each callback of `resource`. */
export function enterBefore(resource: object, enter: () => void): void {
  entries.set(resource, enter);
  entering.enable();
}

/** By the async id of each server. */
const servers = new Map<number, readonly Check[]>();

const entryInto = (checks: readonly Check[]) => () => context.enterWith(checks);

const accepting = asyncHook({
  init(id, type, trigger, resource: object) {
    if (type === "TCPWRAP" || type === "PIPEWRAP") {
      const checks = servers.get(trigger);
      if (checks && !context.getStore()) enterBefore(resource, entryInto(checks));
    } else if (type === "TCPSERVERWRAP" || type === "PIPESERVERWRAP") {
      for (const [old, checks] of servers)
        if (!checks.some((check) => running.has(check))) servers.delete(old);
      const checks = context.getStore();
      if (checks) servers.set(id, checks);
    }
  },
});

export function followConnections(): void {
  accepting.enable();
}

export function stopFollowingConnections(): void {
  accepting.disable();
  entering.disable();
  servers.clear();
}
