// The set-up of the library checks: installs the libraries beside the tarball, and starts PostgreSQL.
import { dirname, resolve } from "node:path";
import { installIn } from "../package/install.js";
import { installNodes } from "../package/nodes.js";
import { startPostgres } from "./postgres.js";

export default async function install({ provide }) {
  await installNodes();
  // A native addon is compiled against this Node's own headers, so that nothing is downloaded.
  const remove = await installIn(new URL("project", import.meta.url), provide, {
    npm_config_build_from_source: "true",
    npm_config_nodedir: resolve(dirname(process.execPath), ".."),
    JOBS: "max",
  });
  try {
    const { env, stop } = await startPostgres();
    provide("postgres", env);
    return () => stop().finally(remove);
  } catch (error) {
    remove();
    throw error;
  }
}
