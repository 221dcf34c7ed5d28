// `node replay.cjs <list> <index> <version>` prints the leaks of one replay, as JSON.
const { assertCollected, track, watchBuiltins } = require("ownership-ts/testing");
const replays = require("./replays.cjs");

async function main([list, index, version]) {
  const { name, run } = replays[list][index];
  const loaded = await import(`${name}-${version}`);
  const isModule = /^(p-|yocto-|async-)/.test(name);
  const replay = () => run(isModule ? loaded : loaded.default);
  if (list === "MEMORY")
    return assertCollected(replay).then(
      () => [],
      (error) => error.leaks ?? Promise.reject(error),
    );
  watchBuiltins({ kinds: "all" });
  return (await track(replay)).leaks;
}

main(process.argv.slice(2)).then((leaks) =>
  process.stdout.write(JSON.stringify(leaks), () => process.exit()),
);
