module.exports = require("ownership-ts");
