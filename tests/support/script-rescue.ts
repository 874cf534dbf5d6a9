/** A rescue by a worker that only runs `script`. */
export function rescueBy(lab, script, ...flags) {
  const command = ["sh", "-ec", `cat > ${lab.root}/prompt\n${script}\necho done`];
  lab.settings({ workers: { script: { type: "command", command } } });
  return lab.json(["rescue", "--with", "script", ...flags, "work"]);
}

export const ADD_SUBMODULE = `git init -q ../lib; mkdir ../lib/deep; echo one > ../lib/l.js; echo d > ../lib/deep/d.js
  git -C ../lib add -A; git -C ../lib commit -qm lib
  git -c protocol.file.allow=always submodule add -q ../lib lib; git commit -qm submodule`;
