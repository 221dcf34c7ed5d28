// The sockets that connect. One that a server has accepted is that server's, and a child's pipe the child's.
import net from "node:net";
import { Held, leave } from "../record/tidy.js";
import type { Opening, Watched } from "../record/watched.js";
import { Patches } from "../watch/patches.js";
import { isOwnSocket } from "./exemptions.js";
import { cameThrough, follow, type RuntimeKind } from "./handles.js";
import { ownerOf, type Handle } from "./internals.js";
import { causedOpening, listen } from "./resources.js";

interface Socket extends net.Socket {
  /** Under TLS it is a layer over the real one. */
  readonly _handle?: (Partial<Handle> & { readonly _parent?: Partial<Handle> }) | null;
  readonly _readableState?: { readonly ended: boolean };
}

const kind: RuntimeKind<Socket> = {
  advice(frames) {
    if (cameThrough(frames, /^node:_http_/)) return "read its response, or destroy() the request";
    if (cameThrough(frames, /^node:internal\/http2/)) return "close() its session";
    return "call end() or destroy()";
  },
  isExempt: isOwnSocket,
  isOver: (socket) => socket.destroyed || !socket._handle,
  isLeak({ _handle: handle, _readableState: reading, writableEnded, writableLength }) {
    // Once its peer has closed it, only a write that is stuck keeps the process alive.
    const isAtEnd = writableEnded || (reading?.ended && !writableLength);
    return !isAtEnd && (handle!._parent ?? handle!).hasRef?.();
  },
};

export function sockets(name: string): () => void {
  const lives = new WeakMap<Socket, Watched>();
  const open = (socket: Socket, opening: Opening) => {
    if (lives.has(socket)) leave(lives.get(socket)!);
    lives.set(socket, follow(kind, name, new Held(socket), opening));
  };
  const patches = new Patches();
  patches.add(net.Socket.prototype, "connect", (socket, args, proceed) => {
    const result = proceed(args);
    open(socket as Socket, causedOpening());
    return result;
  });
  // An agent announces the handle of a socket again for each request that gets it.
  const stopListening = listen({
    types: ["TCPWRAP", "PIPEWRAP", "TLSWRAP"],
    hear({ handle }: { handle?: object }, opening) {
      const socket = handle && ownerOf<Socket>(handle);
      if (socket) open(socket, opening());
    },
  });
  return () => {
    patches.restore();
    stopListening();
  };
}
