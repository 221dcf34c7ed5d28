const { expect, jest: tools, test } = require("@jest/globals");

require("./cases.cjs")(test, expect, () => tools.fn());
