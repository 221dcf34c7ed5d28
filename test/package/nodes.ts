// The versions of Node that the leak finder is tried on. Those that are not running come from conda-forge.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { output, root } from "./run.js";

const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "ownership-ts");
const prefixOf = (version) => join(cache, `node-${version}`);

/** Each major version, with the path of its program. */
export const NODES = [20, 22, 24, 26].map((version) => [
  version,
  version === parseInt(process.versions.node)
    ? process.execPath
    : join(prefixOf(version), "bin/node"),
]);

export const NEWEST_NODE = NODES.at(-1)[1];

export async function installNodes() {
  for (const [version, node] of NODES) {
    if (existsSync(node)) continue;
    const create = ["create", "--yes", "--prefix", prefixOf(version), "--override-channels"];
    await output(root, "micromamba", ...create, "-c", "conda-forge", `nodejs=${version}`).catch(
      (cause) => {
        throw new Error(`Node ${version} is installed with micromamba, which must be on the PATH`, {
          cause,
        });
      },
    );
  }
}
