import { execFile } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const exec = promisify(execFile);

/** Debian keeps the server's programs off the `PATH`. */
function program(name) {
  const root = "/usr/lib/postgresql";
  const newest = existsSync(root) && Math.max(...readdirSync(root).map(Number));
  return newest ? join(root, String(newest), "bin", name) : name;
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a server on loopback in a temporary folder. Gives the variables that `pg` connects by. */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "ownership-ts-pg-"));
  const options = { cwd: folder };
  // PostgreSQL refuses to run as root.
  if (process.getuid?.() === 0) {
    options.uid = Number((await exec("id", ["-u", "postgres"])).stdout);
    options.gid = Number((await exec("id", ["-g", "postgres"])).stdout);
    chownSync(folder, options.uid, options.gid);
  }
  const run = (name, ...args) => exec(program(name), ["-D", "data", ...args], options);
  const port = await freePort();
  const settings = `-h 127.0.0.1 -p ${port} -k ${folder} -F`;
  await run("initdb", "--auth=trust", "--username=test", "--no-sync");
  await run("pg_ctl", "start", "--wait", "--log=log", "-o", settings);
  return {
    env: { PGHOST: "127.0.0.1", PGPORT: String(port), PGUSER: "test", PGDATABASE: "postgres" },
    async stop() {
      await run("pg_ctl", "stop", "--wait", "--mode=immediate");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
