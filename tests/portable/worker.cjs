// A command worker for any system. It runs the JavaScript in the file that it is given, and answers with its value.
const fs = require("node:fs");

fs.readFileSync(0);
const run = new Function("fs", "require", "args", `return (async () => { ${fs.readFileSync(process.argv[2], "utf8")} })()`);
run(fs, require, process.argv.slice(3)).then((answer = "done") => console.log(answer));
