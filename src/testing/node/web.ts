// The bodies of `fetch`, and the locks of web streams.
import stream from "node:stream";
import web from "node:stream/web";
import { given } from "./given.js";

const isReadable = (source: unknown) => stream.isReadable(source as never);

const isStream = (source: unknown) => source instanceof web.ReadableStream;

export const bodies = given<Response>(() => ({
  from: [[globalThis, "fetch"]],
  advice: "read it, or call body.cancel()",
  // Only a body that has come over the network holds a connection.
  isReal: (response) =>
    /^(basic|cors)$/.test(response.type) &&
    /^https?:/.test(response.url) &&
    isStream(response.body),
  otherEnd(response) {
    // `clone()` gives the response another body, and both read from this one.
    const { body: source, headers, status } = response;
    const isEmpty = [204, 205, 304].includes(status) || headers?.get("content-length") === "0";
    return () => isEmpty || !isReadable(source) || response.bodyUsed || response.body?.locked;
  },
}));

export const readers = given(() => ({
  from: [[web.ReadableStream.prototype, "getReader"]],
  drop: ["releaseLock", "cancel"],
  isReal: (reader) =>
    reader instanceof web.ReadableStreamDefaultReader ||
    reader instanceof web.ReadableStreamBYOBReader,
  otherEnd: (_, source: web.ReadableStream) => () => !source.locked || !isReadable(source),
}));

export const writers = given<web.WritableStreamDefaultWriter>(() => ({
  from: [[web.WritableStream.prototype, "getWriter"]],
  drop: ["releaseLock", "close", "abort"],
  isReal: (writer) => writer instanceof web.WritableStreamDefaultWriter,
  otherEnd: (writer) => () => {
    try {
      return writer.desiredSize === null;
    } catch {
      // It has given up its lock.
      return true;
    }
  },
}));
