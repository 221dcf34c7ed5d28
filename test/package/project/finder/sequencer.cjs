// Has Jest run the files in the order of their names.
module.exports = class extends require("@jest/test-sequencer").default {
  sort = (tests) => tests.toSorted((a, b) => a.path.localeCompare(b.path));
};
