// `node replay.cjs <list> <index> <version> [tool]` prints what a tool finds in one replay, as JSON.
const { assertCollected, assertNoGrowth, track, watchBuiltins } = require("ownership-ts/testing");
const replays = require("./replays.cjs");

const leaksOf = (check) =>
  check.then(
    () => [],
    (error) => error.leaks ?? Promise.reject(error),
  );

const TOOLS = {
  async watch(run, times) {
    watchBuiltins({ kinds: "all" });
    const repeat = async () => {
      for (let left = times; left > 0; left--) await run();
    };
    return (await track(repeat)).leaks;
  },
  collected: (run) => leaksOf(assertCollected(run)),
  growth: (run) => leaksOf(assertNoGrowth(run)),
  async count(run, times, { count }) {
    const before = count();
    for (let left = times; left > 0; left--) await run();
    return count() - before;
  },
};

async function main([list, index, version, tool = list === "MEMORY" ? "collected" : "watch"]) {
  const replay = replays[list][index];
  const id = `${replay.name}-${version}`;
  if (replay.start) {
    const run = await replay.start(list === "MISSED" ? () => require(id) : require(id));
    return TOOLS[tool](run, 5, replay);
  }
  const loaded = await import(id);
  const isModule = /^(p-|yocto-|async-)/.test(id);
  return TOOLS[tool](
    () => replay.run(isModule ? loaded : loaded.default),
    list === "MEMORY" ? 5 : 1,
  );
}

main(process.argv.slice(2)).then((found) =>
  process.stdout.write(JSON.stringify(found), () => process.exit()),
);
