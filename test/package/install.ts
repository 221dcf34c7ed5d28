// The set-up of the package checks: packs the library, and installs it in a copy of `project`.
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { installNodes } from "./nodes.js";
import { output, root } from "./run.js";

export default async function install({ provide }) {
  await installNodes();
  return installIn(new URL("project", import.meta.url), provide);
}

/** Gives the function that removes the copy. `env` is for `npm install`. */
export async function installIn(template, provide, env = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "ownership-ts-")));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    await output(root, "npm", "pack", "--pack-destination", folder);
    const tarball = join(folder, readdirSync(folder)[0]);
    const project = join(folder, "project");
    cpSync(template, project, { recursive: true });
    const settings = Object.entries(env).map((entry) => entry.join("="));
    await output(
      project,
      "env",
      ...settings,
      "npm",
      "install",
      "--no-audit",
      "--prefer-offline",
      tarball,
    );
    provide("tarball", tarball);
    provide("project", project);
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
