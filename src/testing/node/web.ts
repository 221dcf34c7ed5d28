// The bodies of `fetch`, and the locks of web streams.
import stream from "node:stream";
import web from "node:stream/web";
import { given } from "./given.js";

const isReadable = (source: unknown) => stream.isReadable(source as never);

export const bodies = given<Response>(() => ({
  from: [[globalThis, "fetch"]],
  otherEnd(response) {
    // `clone()` gives the response another body, and both read from this one.
    const source = response.body;
    return () =>
      !isReadable(source) ||
      response.bodyUsed ||
      response.body?.locked ||
      response.headers.get("content-length") === "0";
  },
}));

export const readers = given(() => ({
  from: [[web.ReadableStream.prototype, "getReader"]],
  drop: ["releaseLock", "cancel"],
  otherEnd: (_, source: web.ReadableStream) => () => !source.locked || !isReadable(source),
}));

export const writers = given<web.WritableStreamDefaultWriter>(() => ({
  from: [[web.WritableStream.prototype, "getWriter"]],
  drop: ["releaseLock", "close", "abort"],
  otherEnd: (writer) => () => {
    try {
      return writer.desiredSize === null;
    } catch {
      // It has given up its lock.
      return true;
    }
  },
}));
