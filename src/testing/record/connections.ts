// Node gives an accepted socket no async context. Here it gets that in which its server was made, so
// that what its handlers open belongs to the same check.
import { createHook, executionAsyncResource } from "node:async_hooks";
import { context, running, type Check } from "./check.js";

/** By the async id of each server. */
const servers = new Map<number, readonly Check[]>();
const accepted = new WeakMap<object, readonly Check[]>();

/** It runs before every callback and after every `await`, so it is off until a socket needs it. */
const entering = createHook({
  before() {
    const checks = accepted.get(executionAsyncResource());
    if (checks) context.enterWith(checks);
  },
});

const accepting = createHook({
  init(id, type, trigger, resource: object) {
    if (type === "TCPWRAP" || type === "PIPEWRAP") {
      const checks = servers.get(trigger);
      if (!checks || context.getStore()) return;
      accepted.set(resource, checks);
      entering.enable();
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
