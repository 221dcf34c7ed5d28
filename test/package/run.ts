import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** This environment, without what would tell a child that it runs inside a test or a script. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(VITEST|NODE_ENV|INIT_CWD|FORCE_COLOR|OWNERSHIP_)/.test(name),
    ),
  ),
  NO_COLOR: "1",
  DENO_NO_UPDATE_CHECK: "1",
  DO_NOT_TRACK: "1",
};

/** Runs a command in `cwd`, and gives its exit code and what it printed. */
export const run = (cwd, command, ...args) =>
  new Promise((resolve) => {
    execFile(command, args, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });

/** What a command prints. It must succeed. */
export async function output(cwd, ...command) {
  const { code, stdout, stderr } = await run(cwd, ...command);
  if (code) throw new Error(`${command.join(" ")} ended with ${code}\n${stdout}\n${stderr}`);
  return stdout.trim();
}
