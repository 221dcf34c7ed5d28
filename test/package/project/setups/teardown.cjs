const { isProxy } = require("node:util/types");

module.exports = () => console.log(`hooked: ${isProxy(require("node:fs").opendirSync)}`);
