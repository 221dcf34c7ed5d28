const { test } = require("@jest/globals");

require("ownership-ts/testing").watchBuiltins({ kinds: "all" });

test.skip("is skipped", () => {});
