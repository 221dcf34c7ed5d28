// The set-up of the package checks: packs the library, and installs it in a copy of `project`.
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { output, root } from "./run.js";

export default async function install({ provide }) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "ownership-ts-")));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    await output(root, "npm", "pack", "--pack-destination", folder);
    const tarball = join(folder, readdirSync(folder)[0]);
    const project = join(folder, "project");
    cpSync(new URL("project", import.meta.url), project, { recursive: true });
    await output(project, "npm", "install", "--no-audit", "--prefer-offline", tarball);
    provide("tarball", tarball);
    provide("project", project);
  } catch (error) {
    remove();
    throw error;
  }
  return remove;
}
