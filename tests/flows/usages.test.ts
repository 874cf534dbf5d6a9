import { rmSync } from "node:fs";
import { expect } from "vitest";
import { readChange } from "../../src/flows/review/read-change.ts";
import { findUsages } from "../../src/flows/review/usages/usages.ts";
import { findRepository } from "../../src/git/repository.ts";
import { folderWith, inLab } from "../support/folder.ts";
import { test } from "../support/index.ts";

async function usagesAfter(lab, files, edit) {
  lab.write(files);
  lab.commit();
  edit();
  inLab(lab);
  const context = { scratch: folderWith(), atEnd: (action) => lab.beforeClose.push(action) };
  const { change, reviewInput } = await readChange(
    await findRepository(lab.repo),
    { input: {}, cwd: lab.repo },
    context,
    1e9,
  );
  const lines = [...(await findUsages(change, reviewInput.diffs)).values()].flat();
  return Object.fromEntries(lines.map((line) => [line.split(" ")[0], line.split(": ")[1].split(", ").sort()]));
}

const replace = (lab, file, from, to) => () => lab.write({ [file]: lab.read(file).replaceAll(from, to) });
const FEE = "export function fee(order) {\n  return order.net * 2;\n}\nexport function tax() {}\n";

test("a function is followed through aliases, namespaces, re-exports, require and tsconfig paths", async ({ lab }) => {
  const files = {
    "src/pay/fee.ts": FEE,
    "src/pay/index.ts": 'export * from "./fee.js";\nexport { fee as charge } from "./fee";\n',
    "tsconfig.base.json":
      '{ // shared\n "compilerOptions": { "baseUrl": ".", "paths": { "@pay/*": ["src/pay/*"], }, } }',
    "app/tsconfig.json": '{ "extends": "../tsconfig.base" }',
    "app/aliased.ts": 'import {\n  fee as f,\n} from "@pay/fee";\nf(1);\n',
    "app/renamed.ts": 'import { charge } from "../src/pay";\n\ncharge(1);\n',
    "app/spaced.ts": 'import * as pay from "../src/pay/index.js";\npay.tax();\npay.fee(1);\n',
    // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the code under test
    "app/old.cjs": 'const { fee } = require("../src/pay/fee");\nconsole.log(`${fee(1)}`);\n',
  };
  expect(await usagesAfter(lab, files, replace(lab, "src/pay/fee.ts", "* 2", "* 3"))).toEqual({
    fee: ["app/aliased.ts:4", "app/old.cjs:2", "app/renamed.ts:3", "app/spaced.ts:3"],
  });
});

test("a namesake, a comment, a string, a property and a shadowed name are no uses", async ({ lab }) => {
  const files = {
    "fee.js": FEE,
    "other/fee.js": FEE,
    "other/user.js": 'import { fee } from "./fee.js";\nfee(1);\n',
    "words.js": 'import { fee } from "./fee.js";\n// fee(1)\nlog("fee(1)", order.fee, { fee: 1 });\nfee(2);\n',
    "shadow.js": 'import { fee } from "./fee.js";\nlist.map((fee) => fee + 1);\n',
    "circle-a.js": 'export * from "./circle-b.js";\n',
    "circle-b.js": 'export * from "./circle-a.js";\nimport { fee } from "./circle-a.js";\nfee(1);\n',
  };
  expect(await usagesAfter(lab, files, replace(lab, "fee.js", "* 2", "* 3"))).toEqual({ fee: ["words.js:4"] });
});

test("a default export, a changed type and a deleted module are followed too", async ({ lab }) => {
  const files = {
    "button.tsx": "export default function Button() {\n  return 1;\n}\nexport interface Size {\n  wide: 1;\n}\n",
    "gone.ts": "export const gone = 1;\n",
    "page.tsx":
      'import Knob, { type Size } from "./button";\nimport { gone } from "./gone";\n<Knob />;\nlet size: Size;\nuse(gone);\n',
  };
  const edit = () => {
    replace(lab, "button.tsx", "1", "2")();
    rmSync(`${lab.repo}/gone.ts`);
  };
  expect(await usagesAfter(lab, files, edit)).toEqual({
    Button: ["page.tsx:3"],
    Size: ["page.tsx:4"],
    gone: ["page.tsx:5"],
  });
});

test("other languages get a whole-word search outside comments, unless two files define the name", async ({ lab }) => {
  const files = {
    "shop.py": "def subtotal(xs):\n    return 1\n\ndef render():\n    return 1\n",
    "view.py": '"""subtotal"""\n# subtotal\nsubtotals = 1\nsubtotal([])\nrender()\n',
    "other.py": "def render():\n    pass\n",
    "notes.md": "subtotal\n",
    "many.py": "subtotal(1)\n".repeat(30),
  };
  const { subtotal, ...others } = await usagesAfter(lab, files, replace(lab, "shop.py", "return 1", "return 2"));
  expect([subtotal.filter((place) => !place.startsWith("many")), subtotal.length, others]).toEqual([
    ["and 23 more", "view.py:4"],
    9,
    {},
  ]);
});
