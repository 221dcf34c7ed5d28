// Loaded by the first Run. Each run gets a worker of its own, which can be stopped at any point.
import type { Entry, Job } from "../protocol.js";
import { compile } from "./compile.js";

declare const WORKER_SOURCE: string;

const SECONDS = 5;
const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

globalThis.runExample = async (source, timeline, show) => {
  const { code, locate } = compile(source);
  const worker = new Worker(script);
  let timer;
  await new Promise<void>((end) => {
    const stop = (text: string) => {
      show({ kind: "error", text });
      end();
    };
    timer = setTimeout(
      stop,
      SECONDS * 1000,
      `Stopped after ${SECONDS} seconds: an endless loop, or a wait that never ends.`,
    );
    worker.onerror = ({ message }) => stop(`The example could not start: ${message}`);
    worker.onmessage = ({ data }: MessageEvent<Entry | "end">) =>
      data === "end" ? end() : show({ ...data, text: locate(data.text) });
    worker.postMessage({ source, code, timeline } satisfies Job);
  });
  clearTimeout(timer);
  worker.onmessage = null;
  worker.terminate();
};
