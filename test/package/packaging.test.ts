import { buildSync } from "esbuild";
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, inject, test } from "vitest";
import { output, root, run } from "./run.js";

const project = inject("project");

test("publint has nothing to say", async () => {
  const { stdout } = await run(root, "npx", "publint", "--strict", inject("tarball"));
  expect(stdout).toContain("All good!");
});

function bundle(contents) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: project },
    format: "esm",
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return {
    size: gzipSync(outputFiles[0].contents, { level: 9 }).length,
    files: Object.keys(inputs),
  };
}

test.each([
  ["{ resource }", 18_000],
  ["{ own }", 25_000],
  ["*", 55_000],
])("a bundle of %s is at most %i bytes, minified and gzipped", (names, ceiling) => {
  const { size } = bundle(`export ${names} from "ownership-ts";`);
  console.log(`${names}: ${size} bytes`);
  expect(size).toBeLessThanOrEqual(ceiling);
});

test("a bundle of `resource` has nothing of deep data", () => {
  const { files } = bundle('export { resource } from "ownership-ts";');
  expect(files.filter((file) => file.endsWith("resource/resource.js"))).toHaveLength(1);
  expect(files.filter((file) => /\/(data|rc|iter|sync|slice|string)\//.test(file))).toEqual([]);
});

test("a bundle of `own` has no slices, strings, Rc, resources or locks", () => {
  const { files } = bundle('export { own } from "ownership-ts";');
  expect(files.filter((file) => file.endsWith("owned/handles.js"))).toHaveLength(1);
  expect(files.filter((file) => /slice\/|string\/|resource\/|sync\/|rc\.js/.test(file))).toEqual(
    [],
  );
});

test("it installs from a git URL, and brings no other package", async () => {
  const [repository, user] = ["repository", "git-user"].map((name) => join(project, "..", name));
  // The files as they are now, committed or not.
  const files = await output(root, "git", "ls-files", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\n"))
    if (existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  const git = (...args) =>
    output(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--message", "Snapshot");

  mkdirSync(user);
  writeFileSync(join(user, "package.json"), "{}");
  const url = `git+${pathToFileURL(repository)}`;
  await output(user, "npm", "install", "--no-audit", "--prefer-offline", url);
  expect(readdirSync(join(user, "node_modules")).filter((name) => name[0] !== ".")).toEqual([
    "ownership-ts",
  ]);
  const script = 'require("ownership-ts").own([1, 2]).move().value.length';
  expect(await output(user, process.execPath, "--print", script)).toBe("2");
});

test("a bundle that imports neither `Char` nor `range` has neither", () => {
  const { files } = bundle('export { Vec, RustString, Iter } from "ownership-ts";');
  expect(files.filter((file) => /string\/(char|span)\.js|slice\/range\.js/.test(file))).toEqual([
    expect.stringContaining("span.js"),
  ]);
});

test.each(["Iter", "range"])("a bundle of `%s` has the vectors that it can make", (name) => {
  const { files } = bundle(`export { ${name} } from "ownership-ts";`);
  expect(files.filter((file) => file.endsWith("slice/handles.js"))).toHaveLength(1);
});

test("a class keeps its name in a minified bundle", async () => {
  const contents = `import { Iter, Mutex, Vec } from "ownership-ts";
    console.log([Iter, Mutex, Vec].map(({ name }) => name).join());`;
  const outfile = join(project, "names.mjs");
  buildSync({ stdin: { contents, resolveDir: project }, bundle: true, minify: true, outfile });
  expect(await output(project, process.execPath, outfile)).toBe("Iter,Mutex,Vec");
});

test("the README's `npm start` program runs on a real file from the packed build", async () => {
  const outfile = join(project, "read-file.mjs");
  const example = join(project, "node_modules/ownership-ts/docs/examples/read-file.ts");
  buildSync({ entryPoints: [example], format: "esm", target: "es2022", outfile });
  const text = await output(project, process.execPath, outfile, join(root, "README.md"));
  expect(text).toMatch(/Two readers shared[^]*\d+ lines[^]*E0502[^]*E0382/);
});

test("each class has the name under which it is exported", async () => {
  const script = `Object.entries(require("ownership-ts"))
    .filter(([key, value]) => typeof value === "function" && value.name !== key).join()`;
  expect(await output(project, process.execPath, "--print", script)).toBe("");
});
