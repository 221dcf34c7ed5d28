const ownership = require("ownership-ts/eslint");
const { parser } = require("typescript-eslint");

module.exports = [ownership.configs.recommended, { languageOptions: { parser } }];
